import type { Requirement } from '../requirement.js';

type Scope = Omit<Requirement, 'id' | 'clause' | 'text'>;

const ts = (id: string, clause: string, text: string, scope: Scope = {}): Requirement => ({
  id,
  clause: `TS 24.229 ${clause}`,
  text,
  ...scope,
});

/** For what the default message demands beyond TS 24.229. */
const ANNEX_A = 'TS 34.229-1 A.1.1';

const first: Scope = { purposes: ['initial'] };
const refresh: Scope = { purposes: ['refresh'], quotedIn: '8.2.2' };
const akaRefresh: Scope = { ...refresh, security: ['ims-aka'] };
const akaAnswer: Scope = { purposes: ['answer'], security: ['ims-aka'] };
const refusal: Scope = { purposes: ['refusal'] };

// prettier-ignore
export const IMS_REQUIREMENTS: readonly Requirement[] = [
  ts('REG-1', '5.1.1.1A', 'The identities and the home domain come from the ISIM or the configuration, or else from the IMSI.', first),
  ts('REG-2', '5.1.1.2.1', 'A registration starts with an unprotected REGISTER, sent straight to the P-CSCF.', first),
  ts('REG-3', '5.1.1.2.1', 'From and To of a first REGISTER hold the public identity to be registered.', first),
  ts('REG-4', '5.1.1.2.1', 'Contact of a first REGISTER holds the address or name of the UE.', first),
  ts('REG-5', '5.1.1.2.1', 'Contact announces the instance id and the feature tags of what the UE supports.', first),
  ts('REG-6', '5.1.1.2.1', 'Via of a first REGISTER holds the address or name of the UE, and a bare rport.', first),
  ts('REG-7', '5.1.1.2.1', 'A first REGISTER asks for 600000 seconds.', first),
  ts('REG-8', '5.1.1.2.1', 'A first REGISTER is addressed to the home domain.', first),
  ts('REG-9', '5.1.1.2.1', 'A first REGISTER lists path in Supported, and gruu if the UE supports it.', first),
  { id: 'REG-10', clause: ANNEX_A, text: 'Access network information in a first REGISTER has the form that its access prescribes.', ...first },
  ts('REG-11', '5.1.1.2.2', 'Under IMS AKA, a first REGISTER names the private identity and home domain in Authorization, with empty nonce and response.', { ...first, security: ['ims-aka'] }),
  ts('REG-12', '5.1.1.2.2', 'Under IMS AKA, a first REGISTER offers ipsec-3gpp with its algorithms, SPIs and ports.', { ...first, security: ['ims-aka'] }),
  ts('REG-13', '5.1.1.2.3', 'Under SIP Digest without TLS, a first REGISTER has no security agreement, and any Authorization in it has empty nonce and response.', { ...first, security: ['sip-digest'] }),
  ts('REG-14', '5.1.1.2.6', 'Under GIBA, a REGISTER has neither Authorization nor a security agreement.', { security: ['giba'] }),
  ts('REG-15', '5.1.1.2.1', 'After 423 to a first REGISTER, the UE tries again and asks for at least Min-Expires.', { purposes: ['initial', 'answer'] }),
  ts('REG-16', '5.1.1.2.1', 'The first identity in P-Associated-URI becomes the default; a registered identity that is not listed is barred.'),
  ts('REG-17', '5.1.1.2.1', 'The UE keeps the Service-Route of its registration.'),
  { id: 'REG-18', clause: ANNEX_A, text: 'A REGISTER has no Route.' },
  { id: 'REG-19', clause: 'TS 24.341 5.3.2.2', text: 'A UE that receives SMS over IP says so in the Contact of its REGISTER.' },
  { id: 'REG-20', clause: ANNEX_A, text: 'Under GIBA, Via of a later REGISTER over UDP has a bare rport too.', purposes: ['refresh', 'deregistration'], security: ['giba'] },

  ts('REREG-1', '5.1.1.4.1', 'The UE refreshes at half time if it was granted up to 1200 seconds, and otherwise 600 seconds before expiry.', refresh),
  ts('REREG-2', '5.1.1.4.1', 'A refresh travels over the security associations of the earlier registration.', akaRefresh),
  ts('REREG-3', '5.1.1.4.1', 'A refresh uses the identities and home domain that the UICC holds or yields.', refresh),
  ts('REREG-4', '5.1.1.4.2', 'Authorization of a refresh has the private identity as its username.', akaRefresh),
  ts('REREG-5', '5.1.1.4.1', 'From of a refresh holds the registered public identity.', refresh),
  ts('REREG-6', '5.1.1.4.1', 'To of a refresh holds the registered public identity.', refresh),
  ts('REREG-7', '5.1.1.4.1', 'Contact of a refresh holds the address or name of the UE, with its protected server port under IMS AKA (5.1.1.4.2).', refresh),
  ts('REREG-8', '5.1.1.4.1', 'Via of a refresh holds the address or name of the UE, over UDP with its protected server port under IMS AKA (5.1.1.4.2).', refresh),
  ts('REREG-9', '5.1.1.4.1', 'A refresh asks for 600000 seconds.', refresh),
  ts('REREG-10', '5.1.1.4.1', 'A refresh is addressed to the home domain.', refresh),
  ts('REREG-11', '5.1.1.4.2', 'Security-Client of a refresh lists the mechanism and algorithms, with values for two new pairs of security associations.', akaRefresh),
  ts('REREG-12', '5.1.1.4.2', 'Security-Verify of a refresh repeats the Security-Server of the last successful authentication.', akaRefresh),
  ts('REREG-13', '5.1.1.4.1', 'A refresh lists path in Supported, and gruu if the UE supports it.', refresh),
  ts('REREG-14', '5.1.1.4.1', 'A refresh names the access technology, and the cell where there is one.', refresh),
  ts('REREG-15', '5.1.1.4.1', 'The UE keeps the expiration time that the 200 OK grants.', refresh),
  ts('REREG-16', '5.1.1.4.1', 'The UE keeps the P-Associated-URI list of the 200 OK to a refresh.', { ...refresh, unobservable: 'Nothing that the UE must send depends on it: using the identities listed at a refresh is optional. The list of the initial registration is observed, as requirement REG-16.' }),
  ts('REREG-17', '5.1.1.4.1', 'The UE keeps the Service-Route of the 200 OK to a refresh, and routes new dialogs by it.', { quotedIn: '8.2.2' }),
  ts('REREG-18', '5.1.1.4.2', 'The security associations are still there when the refresh is due.', akaRefresh),
  ts('REREG-19', '5.1.1.4.2', 'The security associations outlast the registration by 30 seconds, or keep a longer lifetime that they had.', { ...akaRefresh, unobservable: 'The margin is a timer inside the UE. It runs after the registration has expired, when the UE owes the network no message.' }),
  ts('REREG-20', '5.1.1.4.1', 'The UE answers a 401 to a refresh as it would any challenge.', { purposes: ['answer'], quotedIn: '8.2.2' }),
  ts('REREG-21', '5.1.1.4.1', 'After 423 to a refresh, the UE tries again and asks for at least Min-Expires.', refresh),
  ts('REREG-22', '5.1.1.4.2', 'Authorization of a refresh names the home domain, and repeats the realm, the last nonce and the last response, or holds a valid new response.', { purposes: ['refresh'], security: ['ims-aka'] }),
  ts('REREG-23', '5.1.1.4.3', 'Under SIP Digest, a refresh names the private identity in Authorization, with empty or valid credentials, and has no security agreement.', { purposes: ['refresh'], security: ['sip-digest'] }),
  ts('REREG-24', '5.1.1.4.1', 'Contact of a refresh announces the instance id and the feature tags of what the UE supports.', { purposes: ['refresh'] }),

  ts('AUTH-1', '5.1.1.5.1', 'The UE answers a valid challenge over temporary security associations, built from both offers with the best common algorithms, IK and CK.', akaAnswer),
  ts('AUTH-2', '5.1.1.5.1', 'The answer repeats the realm, nonce and algorithm of the challenge, names the private identity and home domain, and proves RES.', akaAnswer),
  ts('AUTH-3', '5.1.1.5.1', 'The answer repeats Security-Client unchanged, and mirrors Security-Server in Security-Verify.', akaAnswer),
  ts('AUTH-4', '5.1.1.5.1', 'The answer has the Call-ID of the 401.', akaAnswer),
  ts('AUTH-5', '5.1.1.5.1', 'The other header fields of the answer follow the rules for the REGISTER that was challenged.', akaAnswer),
  ts('AUTH-6', '5.1.1.5.4', 'Under SIP Digest, the UE answers a challenge with valid credentials, the same Call-ID and the header fields of the challenged REGISTER.', { purposes: ['answer'], security: ['sip-digest'] }),
  ts('AUTH-7', '5.1.1.5.3', 'To a challenge with a wrong MAC, the UE sends a REGISTER with an empty response and no auts.', refusal),
  ts('AUTH-8', '5.1.1.5.3', 'To a challenge whose SQN is out of range, the UE sends a REGISTER with auts.', refusal),
  ts('AUTH-9', '5.1.1.5.3', 'A REGISTER that refuses a challenge offers new SPIs and a new protected client port.', refusal),
  ts('AUTH-10', '5.1.1.5.3', 'The UE builds no temporary security associations from a challenge that it refuses.', refusal),
  { id: 'AUTH-11', clause: 'TS 34.229-1 9', text: 'A REGISTER that refuses a challenge keeps the Call-ID, and raises CSeq by one.', ...refusal },
  { id: 'AUTH-12', clause: 'TS 33.203 7.4.1a', text: 'After authentication, the UE receives on the new security associations, and on the old ones until a further message has come on the new.', security: ['ims-aka'] },
  { id: 'AUTH-13', clause: ANNEX_A, text: 'Credentials for a challenge return its opaque value, and have qop, cnonce and nc if it offers qop.' },
  ts('AUTH-14', '5.1.1.5.3', 'The UE replies to an invalid challenge with another REGISTER.', refusal),
  { id: 'AUTH-15', clause: 'TS 34.229-1 9', text: 'In all else, a REGISTER that refuses a challenge follows the default message.', ...refusal },

  ts('SUB-1', '5.1.1.3', 'Once registered, the UE subscribes to the reg event package.', { subscription: 'first' }),
  ts('SUB-2', '5.1.1.3', 'The subscription is for the default public identity, or for the registered one if that is not barred.'),
  ts('SUB-3', '5.1.1.3', 'The subscription asks for 600000 seconds.'),
  ts('SUB-4', '5.1.2A.1.1', 'A new dialog is routed through the P-CSCF and then along the Service-Route.'),
  ts('SUB-5', '5.1.2A.1.1', 'Via and Contact of a request hold the address and server port of the UE; Contact holds its GRUU if it has one.'),
  ts('SUB-6', '5.1.2A.1.1', 'Requests and responses in a dialog carry P-Access-Network-Info.'),
  ts('SUB-7', '5.1.2.1', 'The UE keeps the subscription dialog and accepts the NOTIFY requests in it.'),
  ts('SUB-8', '5.1.2.2', 'After 503 to a SUBSCRIBE, the UE does not try again before Retry-After has passed.'),
  ts('SUB-9', '5.1.1.5.1', 'After authentication, the UE sends its messages over the established security associations.', { security: ['ims-aka'] }),
  { id: 'SUB-10', clause: 'TS 34.229-1 10.1', text: 'When Retry-After has passed, the UE subscribes to the reg event package again.', subscription: 'retry' },
  { id: 'SUB-11', clause: 'RFC 6665 4.1.3', text: 'When the network has deactivated its subscription, the UE should subscribe to the reg event package again.', subscription: 'renewal' },
  { id: 'SUB-12', clause: 'TS 34.229-1 A.1.4', text: 'Accept in the SUBSCRIBE, if present, lists application/reginfo+xml.' },

  ts('REAUTH-1', '5.1.1.5A', 'When its own contact is reported as shortened, the UE adopts the new expiration time.', { quotedIn: '11.2.2' }),
  ts('REAUTH-2', '5.1.1.5A', 'The UE then re-registers at the moment that the new expiration time calls for.', { quotedIn: '11.2.2' }),
  ts('REAUTH-3', '5.1.1.5A', 'The UE does not re-register because the contact of another UE has changed.', { quotedIn: '11.2.2' }),

  ts('DEREG-1', '5.1.1.7', 'When its registration or its contact is terminated as rejected or deactivated, the UE forgets the registration.', { quotedIn: '11.1.2' }),
  ts('DEREG-2', '5.1.1.7', 'After deactivated, the UE starts an initial registration.', { quotedIn: '11.1.2' }),
  ts('DEREG-3', '5.1.1.7', 'After rejected, the UE releases the dialogs of those identities.', { quotedIn: '11.1.2', unobservable: 'It needs a call in progress, and the SS sets up no calls.' }),
  ts('DEREG-4', '5.1.1.7', 'The UE deletes its security associations once none of its contacts is registered.', { quotedIn: '11.1.2' }),
  ts('DEREG-5', '5.1.1.7', 'The UE keeps its security associations until the server transaction of the NOTIFY that ends its registration has ended.', { quotedIn: '11.1.2', security: ['ims-aka'] }),
  { id: 'DEREG-6', clause: 'TS 34.229-1 11.1.5', text: 'After rejected, the UE does not try to register.' },

  ts('UDEREG-1', '5.1.1.6.1', 'To de-register, the UE sends a REGISTER that asks for 0 seconds.', { purposes: ['deregistration'] }),
  ts('UDEREG-2', '5.1.1.6.1', 'A de-registration carries the identities, addresses, access information and security of the registration that it ends.', { purposes: ['deregistration'] }),
  ts('UDEREG-3', '5.1.1.6.2', 'Security-Client of a de-registration offers new SPIs and a new protected client port (TS24229-5.1-320 of IPv6 Ready).', { purposes: ['deregistration'], security: ['ims-aka'] }),

  { id: 'SA-1', clause: 'TS 33.203 7.1', text: 'A protected message uses the SPI and the pair of ports that were agreed: over UDP, from the client port of the UE to the server port of the P-CSCF.', security: ['ims-aka'] },
  { id: 'SA-2', clause: 'TS 33.203 7.4', text: 'For a new set of security associations the UE changes both SPIs and its client port, and keeps its server port.', security: ['ims-aka'], purposes: ['refresh'] },
  { id: 'SA-3', clause: 'RFC 3329 2.3.1', text: 'Under a security agreement, and only then, requests carry Security-Verify and require sec-agree.' },
  { id: 'SA-4', clause: 'TS 33.203 7.2', text: 'The UE offers two different SPIs, and two different protected ports other than 5060 and 5061.', security: ['ims-aka'] },
  { id: 'SA-5', clause: 'RFC 4303 2.1', text: 'The UE offers no SPI below 256, as those are reserved.', security: ['ims-aka'] },

  { id: 'SIP-1', clause: 'RFC 3261 7', text: 'A message follows the grammar of SIP/2.0.' },
  { id: 'SIP-2', clause: 'RFC 3261 8.1.1', text: 'A request has To, From, CSeq, Call-ID, Max-Forwards and Via.' },
  { id: 'SIP-3', clause: 'RFC 3261 8.1.1.7', text: 'Via names the transport, and has a branch of its own that begins with z9hG4bK.' },
  { id: 'SIP-4', clause: 'RFC 3261 8.1.1.3', text: 'From has a tag.' },
  { id: 'SIP-5', clause: 'RFC 3261 8.1.1.2', text: 'Outside a dialog, To has no tag.' },
  { id: 'SIP-6', clause: 'RFC 3261 8.1.1.5', text: 'CSeq holds a number below 2^31 and the method of the request.' },
  { id: 'SIP-7', clause: 'RFC 3261 8.1.1.6', text: 'Max-Forwards lets the request travel on.' },
  { id: 'SIP-8', clause: 'RFC 3261 20.14', text: 'Content-Length gives the size of the body, and is always present over TCP.' },
  { id: 'SIP-9', clause: 'RFC 3261 8.2.6.2', text: 'A response repeats Via, From, To, Call-ID and CSeq of its request.' },
  { id: 'SIP-10', clause: 'RFC 3261 10.2', text: 'CSeq rises from one REGISTER to the next.' },
  { id: 'SIP-11', clause: 'RFC 3261 10.2', text: 'All REGISTER requests to one registrar should have the same Call-ID.' },
  { id: 'SIP-12', clause: 'RFC 3261 8.1.1.4', text: 'A request that starts a new dialog has a new Call-ID.' },
  { id: 'SIP-13', clause: 'RFC 3261 11', text: 'A UE answers OPTIONS.' },
  { id: 'SIP-14', clause: 'RFC 3261 18.2.2', text: 'A response goes over the transport of its request.' },
  { id: 'SIP-15', clause: 'RFC 3261 18.3', text: 'A datagram should hold nothing after its message, as the receiver discards that.' },
  { id: 'SIP-16', clause: 'RFC 3261 22.3', text: 'A request should have one set of credentials for a realm.' },
];
