// The ids are those of the IPv6 Ready IMS UE test profile. An id names its clause, but for TS 24.229 only roughly.
import type { RegisterPurpose } from '../../registration/history.js';
import type { Requirement } from '../requirement.js';

const ID = /^(TS|RFC)(\d+)-([\d.]+)-\d+$/;

export const isIpv6ReadyId = (id: string): boolean => ID.test(id);

function clauseOf(id: string): string {
  const [, series = '', number = '', clause = ''] = ID.exec(id) ?? [];
  return `${series} ${series === 'TS' ? `${number.slice(0, 2)}.${number.slice(2)}` : number} ${clause}`;
}

function group(prefix: string, texts: Record<string, string>, scope: Partial<Requirement> = {}): Requirement[] {
  return Object.entries(texts).map(([suffix, text]) => {
    const id = `${prefix}-${suffix}`;
    return { id, clause: clauseOf(id), text, ...scope };
  });
}

const ts24229 = (clause: string, texts: Record<string, string>, ...purposes: RegisterPurpose[]): Requirement[] =>
  group('TS24229-5.1', texts, { clause: `TS 24.229 ${clause}`, ...(purposes.length > 0 && { purposes }) });

// prettier-ignore
export const IPV6_READY_REQUIREMENTS: readonly Requirement[] = [
  ...group('RFC3261', {
    '7-1': 'Every line ends in CRLF.',
    '7-2': 'An empty line follows the header fields.',
    '7.1-1': 'The Request-URI has no blank or control character.',
    '7.1-2': 'The Request-URI is not in angle brackets.',
    '7.1-3': 'The version is SIP/2.0.',
    '7.1-4': 'The version is in upper case.',
    '7.3-3': 'Authorization values are not merged into one line.',
    '8.1-1': 'A request has To, From, CSeq, Call-ID, Max-Forwards and Via.',
    '8.1-7': 'Outside a dialog, To has no tag.',
    '8.1-9': 'From has a tag.',
    '8.1-10': 'All messages of a dialog have one Call-ID.',
    '8.1-11': 'Each registration of a UE should have the same Call-ID.',
    '8.1-14': 'The method in CSeq is that of the request.',
    '8.1-15': 'The number in CSeq fits 32 bits.',
    '8.1-16': 'The number in CSeq is below 2^31.',
    '8.1-17': 'A request has Max-Forwards.',
    '8.1-18': 'Max-Forwards should be 70.',
    '8.1-19': 'A request has Via.',
    '8.1-20': 'Via names SIP/2.0.',
    '8.1-21': 'Via has a branch.',
    '8.1-23': 'The branch begins with z9hG4bK.',
    '8.2-36': 'A response repeats From.',
    '8.2-37': 'A response repeats Call-ID.',
    '8.2-38': 'A response repeats CSeq.',
    '8.2-39': 'A response repeats the Via values.',
    '8.2-40': 'A response keeps the order of the Via values.',
    '8.2-41': 'A response repeats To.',
    '8.2-44': 'A response keeps the To tag.',
    '10.2-4': 'The Request-URI of a REGISTER has no user part.',
    '10.2-5': 'To of a REGISTER is a SIP or SIPS URI.',
    '10.2-6': 'All REGISTER requests to one registrar should have the same Call-ID.',
    '10.2-7': 'CSeq rises by one with each REGISTER.',
    '10.2-9': 'Contact should have no action parameter.',
    '10.2-15': 'A UE should keep one Call-ID for its registrations until it restarts.',
    '17.1-1': 'A UE should answer a request other than INVITE at once.',
    '18.1-7': 'Via has a sent-by field.',
    '18.2-5': 'The UE adds received to a top Via that holds a name, or an address other than the source.',
    '18.2-6': 'The received parameter holds the source address.',
    '18.2-13': 'A response over UDP goes to that address, at the sent-by port.',
    '20.10-1': 'A Contact URI with a comma, semicolon or question mark is in angle brackets.',
    '20.14-1': 'A message should have Content-Length.',
    '20.14-3': 'Without a body, Content-Length is 0.',
    '20.20-2': 'A From URI with a comma, semicolon or question mark is in angle brackets.',
    '21.4-1': 'A request that was refused should not be sent again unchanged.',
  }),
  ...group('RFC3261', { '8.1-62': 'A request that is sent again with credentials should keep Call-ID, To and From.' }, {
    purposes: ['answer', 'refusal'],
  }),
  ...group('RFC3261', { '10.2-16': 'A refresh should go to the address that took the registration.' }, {
    unobservable: 'The SS has one address, and does not see a REGISTER that goes elsewhere.',
  }),
  ...group('RFC3265', { '3.3-5': 'A SUBSCRIBE should have Allow-Events.' }),
  ...group('RFC3327', { '5.1-1': 'Supported should list path.', '5.1-2': 'A REGISTER should have Supported.' }),
  ...group('RFC3329', {
    '2.3-2': 'A REGISTER has Security-Client.',
    '2.3-4': 'A REGISTER has sec-agree in Require and Proxy-Require.',
    '2.3-14': 'Later requests use the agreed security.',
    '2.3-15': 'Later requests mirror Security-Server in Security-Verify.',
    '2.3-16': 'Later requests have sec-agree in Require and Proxy-Require.',
    '5-1': 'The answer to a challenge is protected by the agreed mechanism.',
  }),
  ...group('RFC3455', {
    '4.2-1': 'A UE sends no P-Called-Party-ID.',
    '6.4-2': 'An unprotected request should have no P-Access-Network-Info.',
  }),
  ...group('TS33203', { '7.2-1': 'Security-Client offers an algorithm, SPIs and ports.' }, {
    purposes: ['initial', 'refresh', 'deregistration'],
  }),
  ...group('TS33203', {
    '7.3-8': 'A registered UE protects its REGISTER.',
    '7.4-3': 'A re-registration starts on the existing security associations.',
    '7.4-12': 'The REGISTER with the new offer travels on the old set.',
    '7.4-14': 'The old set stays in use until the new one is established.',
  }, { purposes: ['refresh'] }),
  ...group('TS33203', {
    '7.2-9': 'The answer to a challenge repeats both offers.',
    '7.4-18': 'The answer to a challenge travels on the new set.',
  }, { purposes: ['answer'] }),
  ...ts24229('5.1.1.2.1', {
    31: 'From of a first REGISTER holds the public identity.',
    32: 'To of a first REGISTER holds the public identity.',
    33: 'Contact of a first REGISTER holds the address or name of the UE.',
    37: 'Via of a first REGISTER holds the address or name of the UE.',
    40: 'A first REGISTER asks for 600000 seconds.',
    41: 'A first REGISTER is addressed to the home domain.',
    42: 'A first REGISTER lists path in Supported.',
  }, 'initial'),
  ...ts24229('5.1.1.2.2', {
    69: 'The username of a first REGISTER is the private identity.',
    70: 'The realm of a first REGISTER is the home domain.',
    71: 'The uri of a first REGISTER is that of the home domain.',
    72: 'The nonce of a first REGISTER is empty.',
    73: 'The response of a first REGISTER is empty.',
    76: 'A first REGISTER has Security-Client.',
  }, 'initial'),
  ...ts24229('5.1.1.2.2', {
    74: 'Once protected, Contact has the protected server port.',
    75: 'Once protected, Via has the protected server port.',
  }, 'answer'),
  ...ts24229('5.1.1.3', {
    123: 'The Request-URI of the SUBSCRIBE holds the public identity.',
    124: 'From of the SUBSCRIBE holds the public identity.',
    125: 'To of the SUBSCRIBE holds the public identity.',
    126: 'The SUBSCRIBE names the reg event package.',
    127: 'The SUBSCRIBE asks for 600000 seconds.',
    129: 'Contact of the SUBSCRIBE holds the address or name of the UE.',
    130: 'Contact of the SUBSCRIBE has the protected server port.',
  }),
  ...ts24229('5.1.2A.1.1', {
    355: 'Contact of a request has the protected server port.',
    356: 'Via of a request has the protected server port.',
    398: 'A new dialog has a preloaded Route.',
    400: 'That Route begins with the P-CSCF.',
    402: 'It names the protected server port of the P-CSCF.',
    404: 'It goes on with the Service-Route.',
  }),
  ...ts24229('5.1.1.4.1', {
    153: 'A refresh travels on the existing security associations.',
    155: 'From of a refresh holds the public identity.',
    156: 'To of a refresh holds the public identity.',
    157: 'Contact of a refresh holds the address or name of the UE.',
    160: 'Via of a refresh holds the address or name of the UE.',
    161: 'A refresh asks for 600000 seconds.',
    162: 'A refresh is addressed to the home domain.',
    163: 'A refresh lists path in Supported.',
  }, 'refresh'),
  ...ts24229('5.1.1.4.2', {
    183: 'The username of a refresh is the private identity.',
    184: 'The realm of a refresh is that of the challenge.',
    185: 'The uri of a refresh is that of the home domain.',
    186: 'The nonce of a refresh is the last one received.',
    187: 'The response of a refresh is the last one calculated.',
    188: 'Contact of a refresh has the protected server port.',
    190: 'Security-Client of a refresh has new SPIs, a new client port and the same server port.',
    191: 'Security-Verify of a refresh repeats the Security-Server of the last successful authentication.',
  }, 'refresh'),
  ...ts24229('5.1.1.4.2', { 189: 'Over UDP, Via of a re-registration has the protected server port.' }, 'refresh'),
  ...ts24229('5.1.1.5.1', {
    221: 'The temporary security associations are built from both offers.',
    222: 'They use the best common algorithms, with IK and CK.',
    223: 'They use the parameters in Security-Server.',
    225: 'The answer to the challenge travels on the temporary security associations.',
    226: 'Its other header fields follow the rules for the challenged REGISTER.',
    227: 'Its realm is that of the challenge.',
    228: 'Its username is the private identity.',
    229: 'The response in the answer to the challenge is calculated from RES.',
    230: 'Its uri is that of the home domain.',
    231: 'Its algorithm is that of the challenge.',
    232: 'Its nonce is that of the challenge.',
    233: 'Its Security-Client is unchanged.',
    234: 'Its Security-Verify mirrors the Security-Server of the challenge.',
    235: 'Its Call-ID is that of the challenge.',
  }, 'answer'),
  ...ts24229('5.1.1.5A', { 278: 'The UE adopts the expiry that the NOTIFY gives for its own contact.' }),
];
