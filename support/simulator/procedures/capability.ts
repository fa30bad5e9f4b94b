// The user switches a capability, and the UE tells the network.
import { SWITCHABLE_TAGS } from '../../bench/bench.js';
import { INITIAL_CHECKS } from '../../conformance/tables/initial-registration.js';
import { boundContacts } from '../../sip/fields.js';
import type { Traffic } from '../../sip/traffic.js';
import { unquote } from '../../sip/syntax.js';
import { describeKind } from '../requests.js';
import { stateAbsence } from '../traffic/absence.js';
import { judgeRenewal } from './renewal.js';
import { startupDeadline } from './registration.js';
import type { Tester } from './tester.js';
import { earlier } from './tester.js';

/** RFC 3840 9: a bare tag means "TRUE". */
const announces = ({ message }: Traffic, tag: string): boolean =>
  boundContacts(message).some(({ parameters }) => /^(true)?$/i.test(unquote(parameters.get(tag) ?? 'false')));

export async function switchCapability(tester: Tester, on: boolean): Promise<void> {
  const { ss, ue } = tester;
  const capability = earlier(ss.settings.bench.ue.switchable, 'a capability that the user can switch');
  const tag = SWITCHABLE_TAGS[capability];
  const [purpose, expected] = ['refresh', `a refresh ${on ? 'with' : 'without'} ${tag}`] as const;
  await ss.inbox.flush();
  // A waiver may have let a UE get this far that never announced the capability.
  if (announces(earlier(tester.register, 'a REGISTER'), tag) === on)
    throw new Error(
      `The UE has registered ${on ? 'with' : 'without'} ${tag} already, so the switch would show nothing.`,
    );

  const since = ss.now();
  ue.switchCapability(on);
  const register = await ss.inbox.take(
    (request) => {
      const [kind] = ss.kindsOf(request);
      const relevant =
        kind === purpose ? announces(request, tag) === on : kind === 'initial' || kind === 'deregistration';
      return relevant && ss.ue.senderOf(request) === 'ue';
    },
    startupDeadline(ss),
    expected,
  );
  const [kind] = register ? ss.kindsOf(register) : [];
  if (register && kind === purpose) {
    const testEvent = tester.admit(register, { purpose, switchedOff: on ? undefined : capability });
    tester.arrived(INITIAL_CHECKS.updateArrives, expected, testEvent);
    judgeRenewal(tester, testEvent);
    return;
  }
  ss.note(`The scenario ended early. See that ${capability} is switched on before the next one.`);
  if (register && kind) {
    ss.inbox.put(register);
    throw new Error(
      `In place of ${expected}, the UE sent ${describeKind(kind, register.message)}: the switch may have restarted it.`,
    );
  }
  if (!ue.switchesByHand?.(on)) throw tester.missed(INITIAL_CHECKS.updateArrives, expected, { since, purpose });
  throw new Error(
    `The operator was asked to switch ${capability} ${on ? 'on' : 'off'}. ${stateAbsence(ss, expected.slice(2), since)}`,
  );
}
