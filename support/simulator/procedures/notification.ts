// The SS's NOTIFY requests, and the UE's responses to them.
import { satisfies } from '../../conformance/finding.js';
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { refreshDue } from '../../conformance/timing.js';
import { FeatureError, LeftOut, messageOf } from '../../errors.js';
import type { Reginfo, ReportedContact } from '../../registration/reginfo.js';
import { readReginfo, shortenedTo } from '../../registration/reginfo.js';
import type { Traffic } from '../../sip/traffic.js';
import { sameUri } from '../../sip/uri.js';
import { notificationOf, writtenBodyOf } from '../contents.js';
import { networkNames } from '../network-names.js';
import type { RegistrationState } from '../notifier/reginfo.js';
import { defaultState, reginfo } from '../notifier/reginfo.js';
import { fillBody } from '../notifier/written-body.js';
import type { GruuBinding } from '../registrar/binding.js';
import type { Tester } from './tester.js';
import { earlier } from './tester.js';

/** What a step says that its NOTIFY reports. */
export type StateOf = (binding: GruuBinding) => RegistrationState;

/** Partial state names the default identity alone; full state names them all. */
export const shortenedState =
  (state: RegistrationState['state'], expires: number): StateOf =>
  (binding) => {
    const contacts = defaultState(binding).contacts.map((contact) => ({ ...contact, event: 'shortened', expires }));
    return { state, contacts: state === 'full' ? contacts : contacts.slice(0, 1) };
  };

export const terminatedState =
  (event: string): StateOf =>
  (binding) => ({
    state: 'full',
    contacts: defaultState(binding, false).contacts.map((contact) => ({ ...contact, event })),
  });

const ownContacts = (document: Reginfo | undefined, { uri }: GruuBinding): ReportedContact[] =>
  document?.contacts.filter((contact) => contact.uri === uri || sameUri(contact.uri, uri)) ?? [];

/** What a document means for the UE, in words. */
function gistOf(document: Reginfo | undefined, binding: GruuBinding): string {
  const fates = ownContacts(document, binding).map(({ registration, state, event, expires }) => {
    const ordinary = state === 'active' && event !== 'shortened';
    const time = event === 'shortened' ? ` to ${expires ?? 'no number of'} seconds` : '';
    return `${state}${ordinary ? '' : ` and ${event}${time}`} in a registration that is ${registration}`;
  });
  const identities = new Set(ownContacts(document, binding).map(({ identity }) => identity)).size;
  const reach = document?.state === 'full' ? `, for ${identities} of its ${binding.associated.length} identities` : '';
  const fate = fates.length === 0 ? 'not named' : [...new Set(fates)].sort().join(', or ') + reach;
  return `${document?.state ?? 'no'} state, with the UE's contact ${fate}`;
}

/** A body that the feature writes out is sent as it stands, so it has to say what its step says. */
export function bodyFor(
  tester: Tester,
  binding: GruuBinding,
  stateOf: StateOf | undefined,
  written: string | undefined,
): string {
  const made = reginfo((stateOf ?? defaultState)(binding), binding, networkNames(tester.ss.settings));
  if (written === undefined) return made;
  const body = fillBody(written, binding);
  const [said, meant] = [made, body].map((text) => gistOf(readReginfo(text), binding));
  if (!stateOf || said === meant) return body;
  throw new FeatureError(
    `The step and the body of its NOTIFY disagree. The step gives ${said}. The body has ${meant}.`,
  );
}

/** A UE that keeps refreshing would put off the NOTIFY for ever. */
const MOST_SETTLINGS = 3;

/**
 * A UE that ignores `shortened`, but refreshes a fixed time after each 200 OK, would hit a window that starts with
 * that 200 OK. So the registration first stands for longer than the window is wide.
 */
const settlingTime = ({ ss }: Tester, seconds: number): number =>
  1.1 * 2 * ss.settings.bench.timing.tolerance * refreshDue(seconds) * 1000;

/** Milliseconds before a NOTIFY that ends a registration, so that what a UE sends on being registered does not cross it. */
const LEAST_STANDING = 1000;

async function letSettle({ ss }: Tester, milliseconds: number): Promise<void> {
  for (let round = 0; round < MOST_SETTLINGS; round++) {
    const settled = (ss.registration.binding?.time ?? 0) + milliseconds;
    if (settled > ss.now()) await ss.inbox.take(() => false, settled);
  }
}

/** What the UE sent before the NOTIFY is no reaction to it. */
async function clearTheWay({ ss }: Tester): Promise<void> {
  await ss.inbox.flush();
  const since = ss.registration.binding?.time ?? 0;
  if (
    ss.background.registers.some(
      ({ traffic, kinds }) => traffic.time > since && kinds.every((kind) => kind === 'initial'),
    )
  ) {
    throw new Error('The UE began a new registration before the SS could send the NOTIFY.');
  }
  if (ss.notifier.unanswered.length === 0) return;
  // A small NOTIFY over UDP would overtake a large one over TCP, and the UE would miss a version (RFC 3680 5.2).
  await ss.waiter.until(ss.now() + ss.transmitter.stack.timers.t2, Promise.all(ss.notifier.unanswered));
  await ss.inbox.flush();
}

/** Without `stateOf`, the NOTIFY has the body that the feature gives it, or else that of A.1.6. */
export async function notify(tester: Tester, stateOf?: StateOf): Promise<void> {
  const { registration, registrar, notifier, waiter, log, note } = tester.ss;
  const contents = tester.contentsOf('NOTIFY');
  const compose = (): { binding: GruuBinding; written?: string; body: string; document?: Reginfo } => {
    const binding = earlier(registrar.binding, 'a registration');
    const written = writtenBodyOf(contents, binding.gruu !== undefined);
    const body = bodyFor(tester, binding, stateOf, written);
    return { binding, written, body, document: readReginfo(body) };
  };
  const [draft, standing] = [compose(), registration.binding];
  const own = ownContacts(draft.document, draft.binding);
  const seconds = shortenedTo(own);
  // A NOTIFY that only confirms the registration is no stimulus, so a UE without a subscription can do without it.
  const confirms =
    seconds === undefined &&
    draft.document?.contacts.every((contact) => contact.state === 'active' && own.includes(contact)) &&
    !notificationOf(contents).subscriptionState?.startsWith('terminated');
  if (tester.unsubscribed && confirms) throw new LeftOut();
  if (seconds !== undefined) await letSettle(tester, settlingTime(tester, seconds));
  else if (own.some(({ state }) => state === 'terminated')) await letSettle(tester, LEAST_STANDING);
  await clearTheWay(tester);
  const { binding, written, body, document } = registration.binding === standing ? draft : compose();
  const { subscription } = notifier;
  if (!registration.registered) throw new Error('The UE is no longer registered, so the SS has nothing to report.');
  if (!subscription)
    throw new Error('The UE has no subscription to the reg event package, so the SS cannot send a NOTIFY.');
  const { version = written === undefined ? undefined : document?.version, ...headers } = notificationOf(contents);
  if (written !== undefined && version !== document?.version) {
    throw new FeatureError('The table and the body of this NOTIFY give different versions.');
  }
  const sending = notifier.notify(subscription, binding, { ...headers, version, body }).catch((error: unknown) => {
    throw new Error(`The SS could not send the NOTIFY: ${messageOf(error)}`);
  });
  const { dialog } = subscription;
  if (dialog.cseq > (headers.cseq ?? Infinity) || dialog.version > (version ?? Infinity)) {
    const values = `CSeq ${dialog.cseq} and version ${dialog.version}`;
    note(`The NOTIFY of step ${tester.place.step} has ${values}, to rise above the earlier ones in its dialog.`);
  }
  tester.notify = await waiter.for(sending);
  log.claim(tester.notify.request, tester.place);
}

/** The copy of a NOTIFY that a response answers. The SS tries the old SA set first, and then the new one. */
function answeredCopy(tester: Tester, first: Traffic, { path }: Traffic): Traffic {
  const { associations, log } = tester.ss;
  const { saSet } = first.path;
  if (!saSet || saSet === associations.established) return first;
  const copy = log.copiesOf(first.message).find((each) => each.path.saSet === path.saSet && path.saSet !== saSet);
  const expected = `a response to the NOTIFY on the old SA set ${saSet.number}`;
  const actual =
    copy &&
    `none until the SS repeated the NOTIFY on SA set ${path.saSet?.number ?? ''}: the first copy was lost, or the UE no longer receives on the old set`;
  tester.record(PROCEDURE_CHECKS.receivesOnOld, satisfies(expected, actual ?? expected, !copy));
  return copy ?? first;
}

export async function awaitNotifyResponse(tester: Tester): Promise<void> {
  if (tester.unsubscribed && !tester.notify) throw new LeftOut();
  const { request, outcome } = earlier(tester.notify, 'a NOTIFY');
  const response = await tester.ss.waiter.until(
    tester.deadlineAfter(request.time),
    outcome,
    'a response to the NOTIFY',
  );
  const [check, expected] = [PROCEDURE_CHECKS.responseArrives, 'a response to the NOTIFY'];
  if (!response) throw tester.missed(check, expected, { since: request.time });
  tester.arrived(check, expected, tester.admit(response, { request: answeredCopy(tester, request, response) }));
}
