// Speed and scaling on the simulated clock.
import { folderWith, medianRun } from './tools.js';

const SOURCE_CASES = ['8.2', '11.1', '11.2', 'H.11.2', 'UE-RG-B-3-AKA'];
/** What their steps wait for: 1860 s in 8.2, 60 s twice in 11.1, and 30 s in each of five re-authentications. */
const PROTOCOL_SECONDS = 2130;
const REGISTERED =
  'Given the UE has registered with IMS security by the generic procedure of Annex C.2, for 120 seconds';

export async function speed() {
  const { seconds } = await medianRun(7, SOURCE_CASES);
  const ratio = PROTOCOL_SECONDS / seconds;
  return [
    ['Five source cases, simulated', `${ratio.toFixed(0)} times real time (${seconds.toFixed(2)} s)`, ratio >= 700],
  ];
}

function labRun(scenarios, refreshes) {
  const steps = Array.from(
    { length: refreshes },
    (_, index) => `When step ${2 * index + 1}: the UE sends a REGISTER 60 seconds after the last 200 OK for REGISTER
      And step ${2 * index + 2}: the SS answers the REGISTER with 200 OK, granting 120 seconds`,
  );
  const blocks = Array.from({ length: scenarios }, (_, index) =>
    [`Scenario: ${index}`, REGISTERED, ...steps].join('\n'),
  );
  return medianRun(3, ['LAB', '--features', folderWith({ 'LAB.feature': ['Feature: Load', ...blocks].join('\n') })]);
}

function growth(name, small, large) {
  const [time, memory] = [large.seconds / small.seconds, large.megabytes / small.megabytes];
  const figures = (unit, digits) => `${small[unit].toFixed(digits)} to ${large[unit].toFixed(digits)}`;
  const text = `time ×${time.toFixed(1)} (${figures('seconds', 1)} s), memory ×${memory.toFixed(1)} (${figures('megabytes', 0)} MB)`;
  return [name, text, time <= 10 && memory <= 10];
}

export async function scaling() {
  return [
    growth('50 to 500 scenarios', await labRun(50, 1), await labRun(500, 1)),
    growth('200 to 2000 messages in a scenario', await labRun(1, 96), await labRun(1, 996)),
  ];
}
