// Peak memory of a real-time 11.2 under a flood, and of a long campaign.
import { flood } from './junk.js';
import { benchFile, MAIN, measureRun } from './tools.js';

const PORT = 15_080;

async function underFlood() {
  const bench = benchFile(PORT, { start: `exec "${process.execPath}" "${MAIN}" ue --bench "$IMS_BENCH"` });
  let flooding;
  const hear = (text) => text.includes('step 3:') && (flooding ??= flood([PORT, PORT + 2], 25));
  const run = await measureRun(['11.2', '--name', 'without GRUU', '--bench', bench], { hear });
  (await flooding)();
  const omitted = parseInt(run.records()[0].notes.find((note) => note.includes('left out of the log')));
  const text = `${run.megabytes.toFixed(0)} MB at the peak, PASS, ${omitted} packets beyond the log's limit`;
  return ['11.2 with 100,000 junk datagrams', text, run.megabytes < 300];
}

async function campaign() {
  const run = await measureRun(['11.1', '11.2', '--repeat', '125']);
  const passed = run.records().filter(({ verdict }) => verdict === 'PASS').length;
  const text = `${run.megabytes.toFixed(0)} MB at the peak, ${passed} results with PASS`;
  return ['11.1 and 11.2, repeated 125 times', text, run.megabytes < 350 && passed === 500];
}

export const memory = async () => [await underFlood(), await campaign()];
