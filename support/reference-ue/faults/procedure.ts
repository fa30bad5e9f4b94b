// Faults in what the UE does, and when.
import type { Traffic } from '../../sip/traffic.js';
import type { Behaviour } from '../behaviour.js';
import type { ContactState } from '../reginfo.js';
import { edit, on, reauthentications, registers, set, swap, waiting, withhold } from './edits.js';
import type { Fault } from './fault.js';
import { AKA_REJECTED, fails, fault, inBoth, inconclusive, NO_MORE_ANSWERS, V6, warns } from './fault.js';

const LATE = 'timing.refresh.not-late';
const LATE_SHORTENED = 'timing.shortened.not-late';
const refreshing = (delay: (due: number) => number): Behaviour => waiting(['refresh', 'shortened'], delay);

const reading = (misread: (contact: ContactState) => Partial<ContactState>): Behaviour => ({
  contacts: (contacts) => contacts.map((contact) => ({ ...contact, ...misread(contact) })),
});

const mistaking = (event: string, other: string): Behaviour =>
  reading((contact) => (contact.event === event ? { event: other } : {}));

/** Sends no REGISTER once it has had a 423. */
const givingUp = (): Behaviour => {
  let refused = false;
  return {
    observed: ({ message }) => (refused ||= message.status === 423),
    ...edit((outgoing) => refused && registers(outgoing), withhold),
  };
};

const rejects = ({ message }: Traffic): boolean => message.method === 'NOTIFY' && message.body.includes('rejected');
const restartingOn = (cause: (traffic: Traffic) => boolean): Behaviour => ({
  observed: (traffic, retransmission, { after, restart }) => cause(traffic) && !retransmission && after(1, restart),
});

/** Sends a MESSAGE the way that its last REGISTER went. */
const texting = (): Behaviour => {
  let last: Traffic | undefined;
  return {
    observed: (traffic, retransmission, { after, send }) => {
      if (traffic.message.method === 'REGISTER') last = traffic;
      if (!last || retransmission || !rejects(traffic)) return;
      const text = last.message.bytes.toString().replaceAll('REGISTER', 'MESSAGE').replace('z9hG4bK', 'z9hG4bK-text');
      const { path } = last;
      after(10_000, () => send(Buffer.from(text), path));
    },
  };
};

// prettier-ignore
export const PROCEDURE_FAULTS: readonly Fault[] = [
  fault('late-refresh', 'Refreshes a quarter later than it should.', refreshing((due) => due * 1.25),
    fails('8.2', LATE), fails('OWN-9', LATE), ...['11.2', 'H.11.2', V6, 'OWN-5'].map((where) => fails(where, LATE_SHORTENED)),
    ...inBoth(fails, 2, LATE), fails('UE-RG-B-3-DIP', LATE_SHORTENED)),
  fault('early-refresh', 'Refreshes after half of the time that it should wait.', refreshing((due) => due / 2),
    inconclusive('8.2', 'timing.refresh.not-early'), inconclusive('11.2', 'timing.shortened.not-early'),
    ...inBoth(warns, 2, 'timing.refresh.premature')),
  fault('never-refreshes', 'Lets its registration expire.', refreshing(() => Infinity), fails('8.2', LATE)),
  fault('always-600-s-before', 'Refreshes 600 seconds before the expiry, or else a second before it.',
    refreshing((due) => (due < 600_000 ? 2 * due - 1000 : due)), fails('8.2', LATE)),
  fault('deregisters-when-due', 'De-registers at the time of its refresh.',
    edit(on('refresh'), swap('Contact', /expires=\d+/, 'expires=0')), fails('11.2', LATE_SHORTENED)),
  fault('ignores-shortened', 'Answers the NOTIFY that shortens its registration, but keeps the old expiry.',
    mistaking('shortened', 'registered'), fails('11.2', LATE_SHORTENED), fails('H.11.2', LATE_SHORTENED), fails(V6, LATE_SHORTENED)),
  fault('registers-after-rejected', 'Registers again after the network has rejected its registration.',
    mistaking('rejected', 'deactivated'), fails('11.1', 'silence.rejected'), fails(['OWN-2', 'rejected'], 'silence.rejected')),
  fault('ignores-rejected', 'Answers the NOTIFY that rejects its registration, but stays registered.',
    { contacts: (contacts) => contacts.filter(({ event }) => event !== 'rejected') },
    fails(['OWN-2', 'rejected'], 'silence.rejected'), fails(NO_MORE_ANSWERS, 'sa.deleted'),
    fails('UE-RG-B-5-AKA', 'sa.deleted.terminated')),
  fault('refreshes-every-30-s', 'Ignores the NOTIFY that shortens its registration, but refreshes 30 seconds after every 200 OK.',
    { ...mistaking('shortened', 'registered'), ...refreshing(() => 30_000) },
    inconclusive('11.2', 'timing.shortened.not-early'), inconclusive('H.11.2', 'timing.shortened.not-early'), warns(V6, 'timing.shortened.premature')),
  fault('refreshes-past-deadline', 'Refreshes a registration of 1800 seconds after 1301.',
    refreshing((due) => (due === 1_200_000 ? 1_301_000 : due)), warns('8.2', 'timing.deadline')),
  fault('refreshes-another-contact', 'Refreshes with another Contact URI, so that its binding is never renewed.',
    edit(on('refresh'), swap('Contact', '<sip:', '<sip:again@')), fails('11.2', LATE_SHORTENED), fails('H.11.2', LATE_SHORTENED), fails('8.2', LATE)),
  fault('refreshes-another-instance', 'Refreshes with another instance id.',
    edit(on('refresh'), swap('Contact', /(urn:gsma:imei:)\d{8}/, '$135999999')), warns(['11.2', 'with GRUU'], 'binding.identifiers')),
  fault('answers-for-another-contact', 'Answers the challenge of a re-authentication with another Contact URI.',
    edit(reauthentications, swap('Contact', '<sip:', '<sip:again@')), fails('11.2', 'binding.renewed')),
  fault('idles', 'Reads no NOTIFY, and never refreshes.', { ...refreshing(() => Infinity), contacts: () => [] },
    inconclusive(['OWN-2', 'rejected'], LATE), inconclusive(['OWN-6', 'refresh'], 'arrival.refresh'), inconclusive(['OWN-7', 'refresh'], 'arrival.refresh')),
  fault('registers-before-answering', 'Begins a new registration in the clear when it is rejected, and only then answers the NOTIFY.',
    { ...restartingOn(rejects), ...waiting(['response'], () => 500) }, fails(AKA_REJECTED, 'silence.rejected')),
  fault('texts-after-rejected', 'Sends a MESSAGE 10 seconds after the network has rejected its registration.',
    texting, warns('11.1', 'silence.unregistered')),
  fault('restarts-after-503', 'Drops its registration when its SUBSCRIBE gets a 503.',
    restartingOn(({ message }) => message.status === 503), fails(['10.1', 'IMS security'], 'arrival.subscribe')),
  fault('restarts-after-bad-mac', 'Begins a new registration where it has to refuse a challenge.',
    edit(on('refusal'), set('Call-ID', 'afresh'), set('CSeq', '1 REGISTER'), swap('Authorization', /nonce="[^"]*"/, 'nonce=""')), fails('9.1', 'arrival.answer')),
  fault('deaf-on-new-sas', 'Sends on the security associations of a re-authentication, but cannot receive on them.',
    { settings: (settings) => ({ ...settings, transport: 'UDP' }), saSet: (saSet) => (saSet.number > 1 ? { ...saSet, local: { ...saSet.local, spiS: 4711 } } : saSet) },
    warns('11.2', 'sa.receives-on-new')),
  fault('deaf-on-old-sas', 'Stops receiving on its old security associations as soon as it has new ones.',
    { keepsOldSas: false }, warns(V6, 'sa.receives-on-old')),
  fault('deletes-sas-at-once', 'Deletes its security associations half a second after the network has ended the registration.',
    waiting(['sa-deletion'], () => 500), fails(['OWN-3', 'keeps'], 'sa.kept')),
  fault('stays-away-after-deactivated', 'Does not register again after the network has deactivated its registration.',
    mistaking('deactivated', 'rejected'), fails('OWN-1', 'arrival.initial'), fails(['OWN-2', 'deactivated'], 'arrival.initial'),
    ...inBoth(fails, 6, 'arrival.initial')),
  fault('heeds-other-contacts', 'Takes the contact of another UE for its own.',
    reading(() => ({ own: true })), fails(['OWN-4', 'shortened'], 'silence.other-contact', 'timing.refresh.not-early'), fails(['OWN-4', 'rejected'], LATE)),
  fault('gives-up-after-423', 'Does not try again after a 423.', givingUp, fails('OWN-6', 'arrival.retry')),
  fault('never-deregisters', 'Goes without a word when its user de-registers.',
    edit(on('deregistration'), withhold), fails('OWN-8', 'arrival.deregistration')),
];
