// Faults in what RFC 3261 demands of every request.
import { branchOf } from '../../sip/fields.js';
import { add, change, drop, edit, editText, on, overUdp, refreshes, registers, requests, reuse } from './edits.js';
import { set, startLine, subscribes, swap } from './edits.js';
import { fails, fault, GIBA_REFRESH, INITIAL, V6, warns } from './fault.js';
import type { Fault } from './fault.js';

const SENT_BY_HOST = /(?<= )(\[.*?\]|[\d.]+)(?=:)/;
/** For documentation (RFC 5737). */
export const FOREIGN_ADDRESS = '203.0.113.99';

// prettier-ignore
export const MESSAGE_FAULTS: readonly Fault[] = [
  fault('header-without-colon', 'Writes a header line that has no colon.',
    editText(registers, /User-Agent:/, 'Privacy none\r\n$&'), fails(INITIAL, 'sip.grammar')),
  fault('bare-line-feeds', 'Ends its lines in LF, without CR.',
    editText(registers, /\r\n/g, '\n'), fails(INITIAL, 'sip.line-ends')),
  fault('no-blank-line', 'Leaves out the empty line after the header fields.',
    overUdp(editText(registers, /\r\n$/, '')), fails(INITIAL, 'sip.blank-line')),
  fault('lower-case-version', 'Writes sip/2.0 in the request line.',
    edit(registers, startLine(/SIP\/2.0$/, 'sip/2.0')), fails(INITIAL, 'sip.version')),
  fault('wrong-content-length', 'Announces a body that it does not send.',
    overUdp(edit(registers, set('Content-Length', '2'))), fails(INITIAL, 'sip.content-length')),
  fault('no-content-length', 'Leaves Content-Length out of a datagram.',
    overUdp(edit(registers, drop('Content-Length'))), warns(V6, 'v6.content-length')),
  fault('no-max-forwards', 'Leaves out Max-Forwards.',
    edit(requests, drop('Max-Forwards')), fails(INITIAL, 'sip.mandatory-headers', 'A.1.1.max-forwards', 'A.1.4.max-forwards')),
  fault('low-max-forwards', 'Starts Max-Forwards at 20.',
    edit(requests, set('Max-Forwards', '20')), warns(V6, 'v6.max-forwards'), warns(INITIAL)),
  fault('no-from-tag', 'Leaves the tag out of From.',
    edit(requests, swap('From', /;tag=.*/, '')), fails(INITIAL, 'A.1.1.from.tag', 'A.1.4.from.tag'), fails(V6, 'v6.from.tag')),
  fault('to-tag-in-register', 'Puts a tag in To of a REGISTER.',
    edit(registers, swap('To', /$/, ';tag=1')), fails(INITIAL, 'A.1.1.to.tag'), fails(V6, 'v6.to.tag')),
  fault('to-tag-in-subscribe', 'Puts a tag in To of the SUBSCRIBE that is to start the dialog.',
    edit(subscribes, swap('To', /$/, ';tag=1')), fails(INITIAL, 'A.1.4.to.tag')),
  fault('from-without-brackets', 'Writes a URI with a parameter in From, without angle brackets.',
    edit(refreshes, swap('From', /<(.*)>/, '$1;transport=udp')), fails(V6, 'v6.from.brackets')),
  fault('contact-without-brackets', 'Writes a URI with a parameter in Contact, without angle brackets.',
    edit(refreshes, swap('Contact', /<(.*?)>/, '$1;transport=udp')), fails(V6, 'v6.contact.brackets')),
  fault('called-party-id', 'Sends P-Called-Party-ID, which only a proxy may add.',
    edit(refreshes, add('P-Called-Party-ID', '<sip:someone@example.com>')), fails(V6, 'v6.p-called-party-id')),
  fault('wrong-cseq-method', 'Names INVITE in every CSeq.',
    edit(requests, swap('CSeq', /[A-Z]+/, 'INVITE')), fails(INITIAL, 'A.1.1.cseq.form', 'A.1.4.cseq'), fails(V6, 'v6.cseq.form')),
  fault('cseq-stands-still', 'Does not raise CSeq from one REGISTER to the next.',
    edit(registers, reuse('CSeq')), fails(INITIAL, 'A.1.1.cseq.value'), fails(V6, 'v6.register.cseq')),
  fault('cseq-skips', 'Raises CSeq by ten, which only some test cases forbid.',
    edit(registers, swap('CSeq', ' ', '0 ')), fails(V6, 'v6.register.cseq'), fails('9.1', 'A.1.1.cseq.value'), warns(INITIAL)),
  fault('wrong-via-transport', 'Names TCP in the Via of a datagram.',
    overUdp(edit(requests, swap('Via', 'UDP', 'TCP'))), fails(INITIAL, 'A.1.1.via.protocol', 'A.1.4.via.protocol'), fails(V6, 'v6.via.protocol')),
  fault('no-magic-cookie', 'Does not begin its branches with z9hG4bK.',
    edit(requests, swap('Via', 'z9hG4bK', '')), fails(INITIAL, 'A.1.1.via.branch', 'A.1.4.via.branch'), fails(V6, 'v6.via.branch')),
  fault('branch-reused', 'Answers a challenge with the branch of the REGISTER that was challenged.',
    edit(on('answer'), change('Via', (via, { previous }) => via.replace(/z9hG4bK\w+/, (previous && branchOf(previous)) ?? ''))),
    fails(INITIAL, 'A.1.1.via.branch')),
  fault('foreign-via-host', 'Writes an address in Via that is not its own.',
    edit(requests, swap('Via', SENT_BY_HOST, FOREIGN_ADDRESS)), fails(INITIAL, 'A.1.1.via.host', 'A.1.4.via.host'), fails(V6, 'v6.via.host')),
  fault('client-port-in-via', 'Writes its source port in Via, where the protected server port belongs.',
    overUdp(edit(requests, change('Via', (via, { path }) => via.replace(/:\d+;/, `:${path.local.port};`)))),
    fails(INITIAL, 'A.1.1.via.port', 'A.1.4.via.port'), fails(V6, 'v6.register.via.port', 'v6.subscribe.via.port')),
  fault('no-rport', 'Leaves rport out of an unprotected REGISTER over UDP.',
    overUdp(edit(registers, swap('Via', ';rport', ''))), fails(INITIAL, 'A.1.1.via.rport'), fails(GIBA_REFRESH, 'A.1.1.via.rport'), warns(V6)),
];
