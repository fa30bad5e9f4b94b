// Faults that the suite's own scenarios on an initial registration show.
import type { Behaviour } from '../behaviour.js';
import type { Selector } from './edits.js';
import { drop, edit, on, overUdp, refreshes, requests, set, subscribes, swap, withhold } from './edits.js';
import type { Fault } from './fault.js';
import { fails, fault, inconclusive, warns } from './fault.js';

const PANI = 'P-Access-Network-Info';
const first = on('initial');
const underGiba: Selector = (outgoing) =>
  first(outgoing) && !outgoing.draft.headers.some(([name]) => name === 'Authorization');

/** Begins anew if its first REGISTER has had no response after 10 seconds. */
const impatient = (): Behaviour => {
  let answered = false;
  return {
    observed: ({ direction, message }, retransmission, { after, restart }) => {
      answered ||= direction === 'in';
      if (message.method === 'REGISTER' && !retransmission) after(10_000, () => answered || restart());
    },
  };
};

// prettier-ignore
export const INITIAL_REGISTRATION_FAULTS: readonly Fault[] = [
  fault('registers-for-an-hour', 'Asks for 3600 seconds in its first REGISTER.', edit(first, swap('Contact', /expires=\d+/, 'expires=3600')),
    fails('OWN-11', 'A.1.1.expiry'), fails('OWN-12', 'A.1.1.expiry'), fails('OWN-13', 'A.1.1.expiry'), fails('OWN-14', 'A.1.1.expiry')),
  fault('subscribes-without-event', 'Leaves Event out of its SUBSCRIBE.', edit(subscribes, drop('Event')),
    fails('OWN-11', 'A.1.4.event'), fails('OWN-12', 'A.1.4.event'), fails('OWN-13', 'A.1.4.event')),
  fault('first-via-names-other-port', 'Names a port in Via of its first REGISTER on which it does not listen.',
    overUdp(edit(first, swap('Via', /:\d+;/, ':5999;'))), warns('OWN-11', 'C.2b.via.port')),
  fault('first-contact-names-other-port', 'Names a port in Contact of its first REGISTER on which it does not listen.',
    overUdp(edit(first, swap('Contact', /:\d+>/, ':5999>'))), warns('OWN-11', 'C.2b.contact.port')),
  fault('nr-with-lte-cell', 'Names NR as its access, with a cell identity in the form of E-UTRAN.',
    edit(requests, set(PANI, '3GPP-NR-TDD;utran-cell-id-3gpp=0010100010000001')), fails('OWN-13', '5gs.access-network')),
  fault('names-lte-on-nr', 'Names E-UTRAN as its access while it is on NR.',
    edit(requests, set(PANI, '3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000001')), inconclusive('OWN-13', '5gs.access-network')),
  fault('falls-back-with-other-identity', 'Falls back to GIBA with a public identity in To that does not derive from its IMSI.',
    edit(underGiba, swap('To', /sip:\d+/, 'sip:+15555550100')), fails('OWN-14', 'A.1.1.to.identity')),
  fault('ignores-rspauth', 'Takes a 200 OK for good, whatever its rspauth is.', { checksRspauth: false }, fails('OWN-15', 'silence.rspauth')),
  fault('registers-twice', 'Begins a new registration when its first REGISTER has had no response for 10 seconds.',
    impatient, fails('OWN-16', 'silence.pending')),
  fault('keeps-capabilities-quiet', 'Does not re-register when a capability is switched.',
    edit(refreshes, withhold), fails('OWN-17', 'arrival.capability')),
  fault('never-falls-back', 'Has GIBA, but does not fall back to it after 420.',
    { settings: (settings) => ({ ...settings, fallBack: undefined }) }, inconclusive('OWN-14', 'arrival.fall-back')),
];
