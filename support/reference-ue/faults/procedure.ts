// Faults in what the UE does, and when.
import type { Behaviour } from '../behaviour.js';
import type { ContactState } from '../reginfo.js';
import { edit, on, registers, swap, waiting, withhold } from './edits.js';
import type { Fault } from './fault.js';
import { fails, fault, inconclusive, V6 } from './fault.js';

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

// prettier-ignore
export const PROCEDURE_FAULTS: readonly Fault[] = [
  fault('late-refresh', 'Refreshes a quarter later than it should.', refreshing((due) => due * 1.25),
    fails('8.2', LATE), fails('OWN-9', LATE), ...['11.2', 'H.11.2', V6, 'OWN-5'].map((where) => fails(where, LATE_SHORTENED))),
  fault('early-refresh', 'Refreshes after half of the time that it should wait.', refreshing((due) => due / 2),
    inconclusive('8.2', 'timing.refresh.not-early'), inconclusive('11.2', 'timing.shortened.not-early')),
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
    fails(['OWN-2', 'rejected'], 'silence.rejected'), fails('OWN-3', 'sa.deleted')),
  fault('stays-away-after-deactivated', 'Does not register again after the network has deactivated its registration.',
    mistaking('deactivated', 'rejected'), fails('OWN-1', 'arrival.initial'), fails(['OWN-2', 'deactivated'], 'arrival.initial')),
  fault('heeds-other-contacts', 'Takes the contact of another UE for its own.',
    reading(() => ({ own: true })), fails(['OWN-4', 'shortened'], 'silence.other-contact', 'timing.refresh.not-early'), fails(['OWN-4', 'rejected'], LATE)),
  fault('gives-up-after-423', 'Does not try again after a 423.', givingUp, fails('OWN-6', 'arrival.retry')),
  fault('never-deregisters', 'Goes without a word when its user de-registers.',
    edit(on('deregistration'), withhold), fails('OWN-8', 'arrival.deregistration')),
];
