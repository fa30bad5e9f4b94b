// Parts from which a test makes a UE that is unlike the reference UE, and the table that gives each its verdict.
import { describe, expect, it } from 'vitest';
import * as e from '../../dist/support/reference-ue/faults/edits.js';
import { runScenarios } from '../support/run.js';
import { behindLossyPath } from './variations.js';

export const aka = (number) => `UE-RG-B-${number}-AKA`;
export const dip = (number) => `UE-RG-B-${number}-DIP`;
export const valueOf = ({ draft }, name) => draft.headers.find(([own]) => own === name)?.[1];
export const ue = (...parts) => ({ behaviour: () => Object.assign({}, ...parts.map((part) => part())) });
export const editing =
  (selector, ...edits) =>
  () =>
    e.edit(selector, ...edits);
export const overTcp = () => ({ settings: (settings) => ({ ...settings, transport: 'TCP' }) });

/** Calls `act` with the UE's last REGISTER when the `nth` response with this status arrives. */
export const upon = (status, nth, act) => () => {
  let [last, count] = [undefined, 0];
  return {
    observed(traffic, retransmission, controls) {
      if (retransmission) return;
      if (traffic.message.method === 'REGISTER') last = traffic;
      if (traffic.message.status === status && ++count === nth) act(controls, last, traffic);
    },
  };
};

/** Sends its last REGISTER once more, as a new transaction and changed by `change`. */
export const sendsAfter = (seconds, status, nth, change) =>
  upon(status, nth, ({ after, send }, { message, path }, response) => {
    const text = String(message.bytes)
      .replace('z9hG4bK', 'z9hG4bK-more')
      .replace(/(?<=^CSeq: )\d+/m, (number) => Number(number) + 1);
    after(seconds * 1000, () => send(Buffer.from(change(text, String(response.message.bytes))), path));
  });
export const as =
  (method, header = 'Accept: */*') =>
  (text) =>
    text.replaceAll('REGISTER', method).replace(/^Authorization: .*/m, header);

/** The path loses every copy of the responses that match. */
export const neverHears = (pattern, ...parts) => ({
  bench: (bench) => ({ ...bench, ss: { ...bench.ss, transport: 'udp' } }),
  ue: behindLossyPath((text) => (pattern.test(text) ? Infinity : 0), ue(...parts).behaviour, { transport: 'UDP' }),
});

/** By situation, rows of: what the UE does, the options of its run, the verdict, and the cases. */
export function expectVerdicts(behaviours) {
  describe.each(Object.entries(behaviours))('%s, a UE that', (_, rows) => {
    it.for(
      rows.flatMap(([what, options, verdict, ...cases]) =>
        cases.map((where) => [what, verdict, [where].flat(), options]),
      ),
    )('%s gets %s in %s', async ([, verdict, [caseId, name], options]) => {
      for (const record of await runScenarios(caseId, { name, ...options })) {
        expect.soft(record.verdict, `${record.name}\n${record.reason}`).toBe(verdict);
      }
    });
  });
}
