import type { FrameFinder } from '../../network/capture/frames.js';
import { REFERENCE_USER_AGENT } from '../../reference-ue/headers.js';
import { Tester } from '../../simulator/procedures/tester.js';
import { instanceOf } from '../../sip/fields.js';
import { header } from '../../sip/message.js';
import { unquote } from '../../sip/syntax.js';
import { deviationsOf } from './deviations.js';
import { InitialConditions } from './initial-conditions.js';
import type { Outcome } from './outcome.js';
import type { RunSettings } from './run-context.js';

/** What the SS has seen of a scenario. `tester` is absent if the scenario ended before its first message. */
export function outcomeOf(
  settings: RunSettings,
  conditions: InitialConditions,
  tester: Tester | undefined,
  frameOf?: FrameFinder,
): Outcome {
  const { ss, checkLog, unusedContents = [] } = tester ?? {};
  const { bench = conditions.bench, security } = ss?.settings ?? {};
  const checks = checkLog?.records ?? [];
  const register = tester?.register?.message;
  const userAgent = register && header(register, 'User-Agent');
  const instance = register && instanceOf(register);
  const referenceUe = !settings.bench || userAgent?.startsWith(REFERENCE_USER_AGENT) === true;
  const omitted = ss?.log.omitted ? [`${ss.log.omitted} packets that no step asked for are left out of the log.`] : [];
  return {
    checks,
    unusedContents,
    messages: ss?.log.records(frameOf) ?? [],
    notes: [...conditions.notes, ...(ss?.notes ?? []), ...omitted],
    deviations: [
      ...deviationsOf(settings, { bench, security, referenceUe, checks }),
      ...(ss ? conditions.deviations : []),
    ],
    ue: {
      security,
      userAgent,
      reference: referenceUe,
      capabilities: bench.ue.capabilities,
      address: ss?.ue.address,
      instanceId: instance && unquote(instance),
    },
  };
}
