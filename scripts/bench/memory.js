// Peak memory of a real-time 11.2 under a flood.
import { flood } from './junk.js';
import { benchFile, MAIN, measureRun } from './tools.js';

const PORT = 15_080;

export async function memory() {
  const bench = benchFile(PORT, { start: `exec "${process.execPath}" "${MAIN}" ue --bench "$IMS_BENCH"` });
  let flooding;
  const hear = (text) => text.includes('step 3:') && (flooding ??= flood([PORT, PORT + 2], 25));
  const run = await measureRun(['11.2', '--name', 'without GRUU', '--bench', bench], { hear });
  (await flooding)();
  const omitted = parseInt(run.records()[0].notes.find((note) => note.includes('left out of the log')));
  const text = `${run.megabytes.toFixed(0)} MB at the peak, PASS, ${omitted} packets beyond the log's limit`;
  return [['11.2 with 100,000 junk datagrams', text, run.megabytes < 300]];
}
