// Faults that the generic observable results of IPv6 Ready find, beyond those that Annex A finds too.
import { add, beside, drop, edit, on, registers, subscribes, swap } from './edits.js';
import type { Fault } from './fault.js';
import { fails, fault, warns } from './fault.js';
import { STRANGER } from './registration.js';

const [AKA, DIP] = ['UE-RG-B-1-AKA', 'UE-RG-B-1-DIP'];
const answers = on('answer');
const MECHANISM = 'ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1111;spi-s=2222;port-c=5062;port-s=5064';

// prettier-ignore
export const IPV6_READY_FAULTS: readonly Fault[] = [
  fault('via-without-port', 'Leaves the port out of Via in its first REGISTER.',
    edit(on('initial'), swap('Via', /:\d+;/, ';')), fails(AKA, 'v6.register.via.has-port'), fails(DIP, 'v6.register.via.has-port')),
  fault('unused-port-in-via', 'Names a port in Via that it neither sends from nor listens on.',
    edit(registers, swap('Via', /:\d+;/, ':5999;')), fails(DIP, 'v6.unprotected.via.port')),
  fault('unused-port-in-contact', 'Answers a challenge with a port in Contact that it neither sends from nor listens on.',
    edit(answers, swap('Contact', /:\d+>/, ':5999>')), fails(DIP, 'v6.unprotected.contact.port')),
  fault('registers-with-sec-agree', 'Requires sec-agree in every REGISTER, even under SIP Digest.',
    edit(registers, drop('Require'), add('Require', 'sec-agree')), fails(DIP, 'v6.sec-agree.absent')),
  fault('subscribes-with-security-verify', 'Subscribes with a Security-Verify that no 401 has called for.',
    edit(subscribes, drop('Security-Verify'), add('Security-Verify', MECHANISM)), fails(DIP, 'v6.security-verify.absent')),
  fault('new-from-tag-in-answer', 'Answers a challenge with another tag in From.',
    edit(answers, swap('From', ';tag=', ';tag=new')), warns(AKA, 'v6.register.from.tag'), warns(DIP, 'v6.register.from.tag')),
  fault('answers-without-qop', 'Answers a challenge in the manner of RFC 2069, though it offers qop.',
    { digest: (input) => ({ ...input, qop: undefined, nc: undefined, cnonce: undefined }) }, fails(DIP, 'v6.register.authorization.qop')),
  fault('answers-without-cnonce', 'Leaves cnonce out of the answer to a challenge.',
    edit(answers, swap('Authorization', /, cnonce="[^"]*"/, '')), fails(DIP, 'v6.register.authorization.cnonce')),
  fault('counts-nonces-from-zero', 'Answers a challenge with a nonce count of 0.',
    { digest: (input) => ({ ...input, nc: input.nc && '00000000' }) }, fails(DIP, 'v6.register.authorization.nc')),
  fault('subscribes-with-two-contacts', 'Subscribes with two URIs in Contact.',
    edit(subscribes, beside('Contact', 'after', (contact) => contact.replace('<sip:', '<sip:second@'))),
    fails(AKA, 'v6.contact.single'), fails(DIP, 'v6.contact.single')),
  fault('prefers-another-identity', 'Subscribes with another identity in P-Preferred-Identity than in From.',
    edit(subscribes, add('P-Preferred-Identity', `<${STRANGER}>`)), fails(AKA, 'v6.preferred-identity'), fails(DIP, 'v6.preferred-identity')),
  fault('two-event-types', 'Subscribes with two event types in Event.',
    edit(subscribes, swap('Event', 'reg', 'reg;id=1, presence')), fails(AKA, 'v6.subscribe.event.single')),
];
