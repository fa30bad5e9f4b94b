// The SS's NOTIFY requests, and the UE's responses to them.
import { PROCEDURE_CHECKS } from '../../conformance/tables/procedure.js';
import { FeatureError, messageOf } from '../../errors.js';
import type { Reginfo, ReportedContact } from '../../registration/reginfo.js';
import { readReginfo, shortenedTo } from '../../registration/reginfo.js';
import { sameUri } from '../../sip/uri.js';
import { notificationOf, writtenBodyOf } from '../contents.js';
import { networkNames } from '../network-names.js';
import type { RegistrationState } from '../notifier/reginfo.js';
import { defaultState, reginfo } from '../notifier/reginfo.js';
import { fillBody } from '../notifier/written-body.js';
import type { Binding } from '../registrar/binding.js';
import type { Tester } from './tester.js';
import { earlier } from './tester.js';

/** What a step says that its NOTIFY reports. */
export type StateOf = (binding: Binding) => RegistrationState;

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

const ownContacts = (document: Reginfo | undefined, { uri }: Binding): ReportedContact[] =>
  document?.contacts.filter((contact) => contact.uri === uri || sameUri(contact.uri, uri)) ?? [];

/** What a document means for the UE, in words. */
function gistOf(document: Reginfo | undefined, binding: Binding): string {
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
function bodyFor(tester: Tester, binding: Binding, stateOf: StateOf | undefined, written: string | undefined): string {
  const made = reginfo((stateOf ?? defaultState)(binding), binding, networkNames(tester.ss.settings));
  if (written === undefined) return made;
  const body = fillBody(written, binding);
  const [said, meant] = [made, body].map((text) => gistOf(readReginfo(text), binding));
  if (!stateOf || said === meant) return body;
  throw new FeatureError(
    `The step and the body of its NOTIFY disagree. The step gives ${said}. The body has ${meant}.`,
  );
}

/** Without `stateOf`, the NOTIFY has the body that the feature gives it, or else that of A.1.6. */
export async function notify(tester: Tester, stateOf?: StateOf): Promise<void> {
  const { inbox, registrar, notifier, waiter, log, note } = tester.ss;
  // What the UE sent before the NOTIFY is no reaction to it.
  await inbox.flush();
  if (notifier.unanswered.length > 0) {
    // A small NOTIFY over UDP would overtake a large one over TCP, and the UE would miss a version (RFC 3680 5.2).
    await waiter.until(tester.ss.now() + tester.ss.transmitter.stack.timers.t2, Promise.all(notifier.unanswered));
    await inbox.flush();
  }
  const binding = earlier(registrar.binding, 'a registration');
  const { dialog } = notifier;
  if (!registrar.registered) throw new Error('The UE is no longer registered, so the SS has nothing to report.');
  if (!dialog) throw new Error('The UE has no subscription to the reg event package, so the SS cannot send a NOTIFY.');
  const contents = tester.contentsOf('NOTIFY');
  const written = writtenBodyOf(contents, binding.gruu !== undefined);
  const body = bodyFor(tester, binding, stateOf, written);
  const document = readReginfo(body);
  const { version = written === undefined ? undefined : document?.version, ...headers } = notificationOf(contents);
  if (written !== undefined && version !== document?.version) {
    throw new FeatureError('The table and the body of this NOTIFY give different versions.');
  }
  const sending = notifier.notify(dialog, binding, { ...headers, version, body }).catch((error: unknown) => {
    throw new Error(`The SS could not send the NOTIFY: ${messageOf(error)}`);
  });
  if (dialog.cseq > (headers.cseq ?? Infinity) || dialog.version > (version ?? Infinity)) {
    const values = `CSeq ${dialog.cseq} and version ${dialog.version}`;
    note(`The NOTIFY of step ${tester.place.step} has ${values}, to rise above the earlier ones in its dialog.`);
  }
  const transaction = await waiter.for(sending);
  log.claim(transaction.request, tester.place);
  tester.pending.notify = transaction;

  const own = ownContacts(document, binding);
  const seconds = shortenedTo(own);
  if (seconds !== undefined) tester.pending.shortened = { time: transaction.request.time, seconds };
  if (own.length > 0 && own.every(({ state }) => state === 'terminated')) registrar.terminate();
}

export async function awaitNotifyResponse(tester: Tester): Promise<void> {
  const { ss } = tester;
  const { request, outcome } = earlier(tester.pending.notify, 'a NOTIFY');
  const response = await ss.waiter.until(tester.deadlineAfter(request.time), outcome);
  const [check, expected] = [PROCEDURE_CHECKS.responseArrives, 'a response to the NOTIFY'];
  if (!response) throw tester.missed(check, expected, { since: request.time });
  tester.pending.notifyAnswered = response.time;
  tester.arrived(check, expected, tester.admit(response, { request }));
}
