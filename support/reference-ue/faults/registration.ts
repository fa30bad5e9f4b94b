// Faults in what a REGISTER registers, for whom and for how long.
import type { Capability } from '../../bench/bench.js';
import type { Edit } from './edits.js';
import { add, beside, change, drop, edit, on, refreshes, registers, set, startLine, swap } from './edits.js';
import type { Fault } from './fault.js';
import { fails, fault, inBoth, GIBA_REFRESH, INITIAL, V6, warns } from './fault.js';
import { FOREIGN_ADDRESS } from './message.js';

const PANI = 'P-Access-Network-Info';
export const STRANGER = 'sip:stranger@example.com';

const CONTACT_HOST = /(?<=<sip:)(\[.*?\]|[\d.]+)/;

export const foreignContact: Edit = swap('Contact', CONTACT_HOST, FOREIGN_ADDRESS);
export const clientPortInContact: Edit = change('Contact', (contact, { path }) =>
  path.saSet ? contact.replace(/:\d+>/, `:${path.saSet.local.portC}>`) : contact,
);

const FEATURE_TAGS: readonly (readonly [Capability, string])[] = [
  ['mtsi', '+g.3gpp.icsi-ref'],
  ['gruu', '+sip.instance'],
  ['smsip', '+g.3gpp.smsip'],
  ['video', 'video'],
  ['audio', 'audio'],
  ['cs2ps-srvcc', '+g.3gpp.cs2ps-srvcc'],
  ['cs2ps-srvcc-alerting', '+g.3gpp.cs2ps-srvcc-alerting'],
  ['accesstype', '+g.3gpp.accesstype'],
];

const withoutTag = (tag: string): Edit =>
  change('Contact', (contact) =>
    contact
      .split(';')
      .filter((parameter) => parameter.split('=')[0] !== tag)
      .join(';'),
  );

// prettier-ignore
export const REGISTRATION_FAULTS: readonly Fault[] = [
  fault('user-in-request-uri', 'Puts a user part in the Request-URI of a REGISTER.',
    edit(registers, startLine('sip:', 'sip:user@')), fails(INITIAL, 'A.1.1.request-uri'), fails(V6, 'v6.register.request-uri')),
  fault('route-in-register', 'Sends a Route header in a REGISTER.',
    edit(registers, add('Route', '<sip:pcscf.example.com;lr>')), fails(INITIAL, 'A.1.1.route')),
  fault('wrong-from-identity', 'Refreshes with another identity in From.',
    edit(refreshes, swap('From', /<.*>/, `<${STRANGER}>`)), fails('8.2', 'A.1.1.from.identity'), fails(V6, 'v6.register.from')),
  fault('wrong-to-identity', 'Refreshes with another identity in To.',
    edit(refreshes, set('To', `<${STRANGER}>`)), fails('8.2', 'A.1.1.to.identity'), fails(V6, 'v6.register.to')),
  fault('foreign-contact-host', 'Registers an address that is not its own.',
    edit(registers, foreignContact), fails(INITIAL, 'A.1.1.contact.host'), fails(V6, 'v6.register.contact.host')),
  fault('unspecified-contact-host', 'Registers with 0.0.0.0 in Contact.',
    edit(registers, swap('Contact', CONTACT_HOST, '0.0.0.0')), fails(['OWN-9', 'Digest'], 'A.1.1.contact.host'), fails(INITIAL, 'A.1.1.contact.host')),
  ...(['before', 'after'] as const).map((place) =>
    fault(`foreign-contact-${place}`, `Refreshes with a second Contact ${place} its own, with a foreign address and port 5060.`,
      edit(refreshes, beside('Contact', place, () => `<sip:${FOREIGN_ADDRESS}:5060>;expires=600000`)),
      fails('8.2', 'A.1.1.contact.host'), fails(GIBA_REFRESH, 'A.1.1.contact.host'), fails(V6, 'v6.register.contact.host'))),
  fault('client-port-in-contact', 'Refreshes with its protected client port in Contact.',
    edit(refreshes, clientPortInContact), fails('8.2', 'A.1.1.contact.port'), fails(V6, 'v6.register.contact.port')),
  fault('contact-action', 'Uses the action parameter of RFC 2543 in Contact.',
    edit(registers, swap('Contact', /$/, ';action=proxy')), warns(V6, 'v6.register.contact.action')),
  ...FEATURE_TAGS.map(([capability, tag]) =>
    fault(`no-${capability}-tag`, `Leaves ${tag} out of Contact, though it has that capability.`,
      edit(registers, withoutTag(tag)), fails(INITIAL, `A.1.1.contact.${capability}`))),
  fault('short-expiry', 'Asks for 3600 seconds instead of 600000.',
    edit(registers, swap('Contact', 'expires=600000', 'expires=3600')), fails(INITIAL, 'A.1.1.expiry'), fails(V6, 'v6.register.expiry')),
  fault('ignores-min-expires', 'Asks for 600000 seconds again after a 423.',
    edit(registers, swap('Contact', /expires=[1-9]\d*/, 'expires=600000')), fails('OWN-6', 'A.1.1.expiry.minimum')),
  fault('deregisters-other-contact', 'De-registers a contact that it never registered.',
    edit(on('deregistration'), swap('Contact', '<sip:', '<sip:other@')), fails('OWN-8', 'A.1.1.expiry.zero'),
    ...inBoth(fails, 4, 'v6.register.expiry.zero')),
  fault('no-path', 'Does not list path in Supported.',
    edit(registers, swap('Supported', 'path', 'timer')), fails(INITIAL, 'A.1.1.supported.path'), fails(V6, 'v6.register.supported')),
  fault('no-gruu-option', 'Does not list gruu in Supported, though it has that capability.',
    edit(refreshes, set('Supported', 'path')), fails('8.2', 'A.1.1.supported.gruu')),
  fault('new-call-id-in-answer', 'Answers a challenge under a new Call-ID.',
    edit(on('answer'), swap('Call-ID', /^/, 'new-')), fails(INITIAL, 'A.1.1.call-id.challenge'),
    fails(V6, 'v6.register.call-id.challenge')),
  fault('new-call-id-in-refresh', 'Takes a new Call-ID for its refreshes.',
    edit(refreshes, swap('Call-ID', /^/, 'new-')), warns('8.2', 'A.1.1.call-id.refresh'),
    fails(V6, 'v6.register.call-id.challenge', 'v6.register.call-id.refresh')),
  fault('no-cell-id', 'Names its radio access, but not its cell.',
    edit(registers, swap(PANI, /;utran-cell-id.*/, '')), fails(INITIAL, 'A.1.1.access-network.cell')),
  fault('no-access-network', 'Refreshes without P-Access-Network-Info.',
    edit(refreshes, drop(PANI)), fails('8.2', 'A.1.1.access-network.cell'), fails('H.11.2', 'A.1.1.access-network.dsl'), warns(V6)),
  fault('no-wlan-node-id', 'Names WLAN as its access, but not the access point.',
    edit(registers, swap(PANI, /;i-wlan-node-id.*/, '')), fails(['OWN-7', 'WLAN'], 'A.1.1.access-network.wlan')),
  fault('location-in-clear', 'Gives its cell away in the unprotected REGISTER.',
    edit(on('initial'), drop(PANI), add(PANI, '3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000001')), warns(V6, 'v6.register.access-network')),
  fault('authorization-under-giba', 'Sends Authorization in a refresh under GIBA.',
    edit(refreshes, add('Authorization', 'Digest username="user", realm="example.com", uri="sip:example.com", nonce="", response=""')),
    fails(GIBA_REFRESH, 'A.1.1.authorization.absent')),
];
