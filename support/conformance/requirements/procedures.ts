// What TS 24.229 5.1.1.2 to 5.1.1.6 demands beyond the default messages and the official test cases. A requirement
// stands here whether or not a scenario exercises it, so that the matrix also shows what the suite does not test.
import { challenged, ts, type Requirement } from '../requirement.js';

const aka = { security: ['ims-aka'] } as const;
const digest = { security: ['sip-digest'] } as const;

/** No FAIL may rest on such a requirement alone. */
const unconfirmed = (id: string, clause: string, text: string): Requirement =>
  ts(id, clause, `${text} (Not confirmed against the text of the clause.)`);

// prettier-ignore
export const PROCEDURE_REQUIREMENTS: readonly Requirement[] = [
  ts('REG-21', '5.1.1.2.1', 'The UE begins no new registration until the last REGISTER has a final response or has timed out.'),
  ts('REG-22', '5.1.1.2.1', 'When it finds its security associations dead, the UE counts itself de-registered, and sends nothing more in their dialogs.', aka),
  ts('REG-23', '5.1.1.2.1', 'The UE adds a further contact address only by RFC 5626; otherwise the new security associations replace the old.'),
  ts('REG-24', '5.1.1.2.1', 'A UE that supports multiple registrations puts reg-id in Contact.'),
  ts('REG-25', '5.1.1.2.1', 'In recent releases, the user part of Contact is unique and reveals nothing private.'),
  ts('REG-26', '5.1.1.2.1', 'Via of a first REGISTER has a bare keep, unless the UE is configured otherwise or its access has no NAT.'),
  ts('REG-27', '5.1.1.2.1', 'A UE that supports multiple registrations lists outbound in Supported.'),
  ts('REG-28', '5.1.1.2.1', 'An offer of media security in Security-Client is labelled with mediasec.'),
  ts('REG-29', '5.1.1.2.1', 'The UE registers no further flow if the 200 OK does not require outbound.'),
  ts('REG-30', '5.1.1.2.1', 'The UE starts keep-alives if keep returns with a value, unless it finds no NAT.'),
  ts('REG-31', '5.1.1.2.1', 'After a failure with Retry-After, the UE does not register at the same P-CSCF before that time has passed.'),
  ts('REG-32', '5.1.1.2.1', 'After timer F, or a 503 whose Retry-After is longer than timer F, the UE avoids that P-CSCF for a time, and may use another.'),
  ts('REG-33', '5.1.1.2.1', 'After failures without Retry-After, the UE backs off as RFC 5626 4.5 says, unless it is provisioned otherwise.'),
  unconfirmed('REG-34', '5.1.1.2.1', 'After the first failure without Retry-After, the UE waits at most 5 minutes; it need back off only from the second.'),
  unconfirmed('REG-35', '5.1.1.2.1', 'After 305, the UE ignores its Contact, and registers through another P-CSCF.'),
  ts('REG-36', '5.1.1.2.2', 'With outbound, the UE uses the flow of RFC 5626; over TCP, that is the connection from its protected client port.', aka),
  ts('REG-37', '5.1.1.2.3', 'Under SIP Digest, Contact and Via of a first REGISTER name the unprotected port of the UE.', digest),
  ts('REG-38', '7.2A.4', 'Over NR, P-Access-Network-Info names an NR access type, and the cell by MCC, MNC, TAC and NCI.'),

  ts('SUB-13', '5.1.1.3', 'The UE refreshes its subscription at half time if it was granted up to 1200 seconds, and otherwise 600 seconds before expiry.'),
  ts('SUB-14', '5.1.1.3', 'After 481 to the refresh of its subscription, the UE subscribes afresh.', { subscription: 'recovery' }),
  { id: 'DIALOG-1', clause: 'RFC 3261 12.2.1.1', text: 'A request in a dialog goes to its remote target along its route set, and has its Call-ID, its tags and the next CSeq.' },
  unconfirmed('SUB-15', '5.1.1.3', 'After any other failure of that refresh, the UE treats the subscription as valid until it expires.'),

  ts('REREG-25', '5.1.1.4.1', 'The UE re-registers when its capabilities, or the ICSIs or IARIs that it means to use, change.'),
  ts('REREG-26', '5.1.1.4.1', 'The UE registers an additional public identity over the existing security associations, or by an initial registration.'),
  ts('REREG-27', '5.1.1.4.1', 'Contact of a refresh has the reg-id of the registration.'),
  ts('REREG-28', '5.1.1.4.1', 'Via of a refresh repeats keep, if keep-alives were negotiated.'),
  ts('REREG-29', '5.1.1.4.1', 'A refresh announces the media security of the UE again.'),
  ts('REREG-30', '5.1.1.4.1', 'The UE keeps the GRUUs of the 200 OK to a refresh.'),
  ts('REREG-31', '5.1.1.4.1', 'The UE goes on with keep-alives if keep has a value in the 200 OK to a refresh.'),
  ts('REREG-32', '5.1.1.4.1', 'After 408, 500 or 504 to a refresh, the UE starts an initial registration.'),
  unconfirmed('REREG-33', '5.1.1.4.1', 'After 403 to a refresh, the UE starts an initial registration; after 305, it does so through another P-CSCF.'),
  ts('REREG-34', '5.1.1.4.1', 'When timer F ends a refresh, the UE silently drops its dialogs and transactions.'),
  ts('REREG-35', '5.1.1.4.3', 'Under SIP Digest, Contact and Via of a refresh name the unprotected port of the UE.', digest),

  ts('AUTH-16', '5.1.1.5.1', 'If Security-Server is absent from the 401, or lacks a needed parameter, the UE gives up the authentication, and sends a new REGISTER with a new Call-ID.', aka),
  ts('AUTH-17', '5.1.1.5.1', 'The UE deletes the old security associations once a message has come over the new ones, or they expire, and their transactions are over.', aka),
  ts('AUTH-18', '5.1.1.5.1', 'After 403 to its answer, the UE treats the registration as failed, deletes the temporary security associations, and uses the old ones.', aka),
  unconfirmed('AUTH-19', '5.1.1.5.1', 'The UE does the same if no 200 OK comes within the time of reg-await-auth.'),
  ts('AUTH-20', '5.1.1.5.3', 'A REGISTER that refuses a challenge travels over the existing security associations, if there are any.', { ...aka, purposes: ['refusal'] }),
  unconfirmed('AUTH-21', '5.1.1.5.3', 'After 420 with sec-agree in Unsupported, a UE that supports GIBA starts again with GIBA.'),
  ts('AUTH-22', '5.1.1.5.4', 'Under SIP Digest, the UE authenticates the network by the rspauth of the 200 OK.', digest),
  ts('AUTH-23', '5.1.1.5.5', 'Under SIP Digest, the UE treats 403 as a failed registration.', digest),
  ts('AUTH-24', '5.1.1.5.12', 'The UE responds to only two invalid challenges in a row, and then makes no automatic attempt to register.', challenged),

  ts('UDEREG-4', '5.1.1.6.1', 'Before it de-registers, the UE releases the dialogs of those identities.'),
  ts('UDEREG-5', '5.1.1.6.1', 'The UE keeps its last subscription to the reg event package while it de-registers.', { unobservable: 'Annex C.30 of TS 34.229-1 lets the UE unsubscribe first, so neither course can be judged.' }),
  ts('UDEREG-6', '5.1.1.6.1', 'The UE answers a 401 to a de-registration as it would any challenge.', { ...challenged, purposes: ['deregistration'] }),
  ts('UDEREG-7', '5.1.1.6.1', 'After the 200 OK, the UE forgets the registration. With no public identity left, it deletes its security associations, and counts its subscription as ended.'),
];
