import { describe, expect, it } from 'vitest';
import * as fields from '../../support/sip/fields.js';
import { quote, splitList, unquote } from '../../support/sip/syntax.js';
import { isDisplayName, isWellFormedUri, MAX_URI_LENGTH, parseSipUri, sameUri } from '../../support/sip/uri.js';
import { parse, register, sample } from './messages.js';

const plain = (value) => value && { ...value, parameters: Object.fromEntries(value.parameters) };

describe('header fields', () => {
  it('split only outside quotes and angle brackets', () => {
    const items = ['"a, \\"b, <" <sip:c,d@e>', '<sip:f>;p="g,h"'];
    expect(splitList(`${items.join(' ,, ')},`, ',')).toEqual(items);
    expect(unquote(quote('a"b\\'))).toBe('a"b\\');
  });

  it.each([
    ['SIP/2.0/UDP UE.example;Branch=Ab;rport', 'SIP/2.0/UDP', 'ue.example', undefined, { branch: 'Ab', rport: '' }],
    ['sip / 2.0 / tcp \t[2001:DB8:0::1] : 5060 ; a = b', 'SIP/2.0/TCP', '2001:db8::1', 5060, { a: 'b' }],
  ])('read the Via %s', (text, protocol, host, port, parameters) => {
    expect(plain(fields.parseVia(text))).toEqual({ protocol, host, port, parameters });
  });

  it.each(['', 'SIP/2.0/UDP', 'SIP/2.0 host', 'SIP/2.0/UDP host:65536', 'SIP/2.0/UDP 2001:db8::1'])(
    'do not read the Via "%s"',
    (text) => expect(fields.parseVia(text)).toBeUndefined(),
  );

  it.each([
    ['"A <b>; c" <sip:d@e;lr>;tag=1', '"A <b>; c"', 'sip:d@e;lr', true, { tag: '1' }],
    ['sip:d@e;expires=0', '', 'sip:d@e', false, { expires: '0' }],
    ['<sip:e>;+sip.instance="<urn:a;b>"', '', 'sip:e', true, { '+sip.instance': '"<urn:a;b>"' }],
  ])('read the address %s', (text, displayName, uri, bracketed, parameters) => {
    expect(plain(fields.parseAddress(text))).toEqual({ displayName, uri, bracketed, parameters });
  });

  it('read CSeq, Event and option tags', () => {
    const message = register('CSeq: 007 \t REGISTER', 'o: reg ;id=1', 'Require: Sec-Agree,path');
    expect(fields.cseqOf(message)).toEqual({ number: 7, method: 'REGISTER' });
    expect(fields.eventOf(message)).toBe('reg');
    expect(fields.optionTags(message, 'Require')).toEqual(['sec-agree', 'path']);
    expect(fields.cseqOf(register('CSeq: -1 REGISTER'))).toBeUndefined();
  });

  it.each([
    [['Contact: <sip:a>;expires=60', 'Expires: 0'], 60, false],
    [['Contact: <sip:a>;expires=0', 'Expires: 60'], 0, true],
    [['Contact: <sip:a;expires=0>', 'Expires: 60'], 60, false],
    [['Contact: *', 'Expires: 0'], 0, true],
    [['Contact: <sip:old>;expires=0, <sip:new>', 'Expires: 60'], 60, false],
    [['Expires: 0'], 0, false],
    [['Contact: <sip:a>;expires=soon'], undefined, false],
  ])('find the expiry of %j', (lines, seconds, deregistration) => {
    const message = register(...lines);
    expect(fields.expiryOf(message, fields.boundContact(message))).toBe(seconds);
    expect(fields.isDeregistration(message)).toBe(deregistration);
  });

  it('read Digest parameters, and no other scheme', () => {
    const message = register(
      'Authorization: Basic eA==',
      'Authorization: digest QOP="auth,auth-int" , nonce="", nc=01',
    );
    expect(Object.fromEntries(fields.digestOf(message))).toEqual({ qop: 'auth,auth-int', nonce: '', nc: '01' });
    expect(fields.digestOf(register('Authorization: Basic eA=='))).toBeUndefined();
    expect(fields.digestOf(parse(sample('14'))).get('nonce')).toBe('I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M=');
  });
});

describe('URIs', () => {
  it.each([
    ['SIP:%61b@UE.example:5060;LR', 'ab', 'ue.example', 5060, { lr: '' }],
    ['sip:[2001:DB8:0:0::1];lrx=1', undefined, '2001:db8::1', undefined, { lrx: '1' }],
    ['sips:+1555;phone-context=a@[::]:1', '+1555;phone-context=a', '::', 1, {}],
    ['sip:ims.mnc001.mcc001.3gppnetwork.org', undefined, 'ims.mnc001.mcc001.3gppnetwork.org', undefined, {}],
  ])('read %s', (text, user, host, port, parameters) => {
    expect(plain(parseSipUri(text))).toEqual({ user, host, port, parameters });
  });

  it.each([
    ...['sip:', 'sip:a@', 'sip:@b', 'sip:a b@c', 'sip:a@b:65536', 'sip:a@b:', 'sip:a?@b:', 'sip:a@b;', 'sip:a@b;c d'],
    ...['sip:a@2001:db8::1', 'sip:a@[198.51.100.1]', 'sip:a@[::1', 'sip:%zz@b', '<sip:a@b>', 'a@b'],
  ])('refuse %s', (text) => expect(isWellFormedUri(text)).toBe(false));

  it('refuse a URI or a display name beyond the limit', () => {
    expect(parseSipUri('sip:b;'.padEnd(MAX_URI_LENGTH, 'a')).host).toBe('b');
    expect(parseSipUri('sip:b;'.padEnd(MAX_URI_LENGTH + 1, 'a'))).toBeUndefined();
    expect(isDisplayName('a'.repeat(MAX_URI_LENGTH + 1))).toBe(false);
  });

  it.each([
    ['sip:%75e@ims.example;transport=TCP', 'sip:ue@IMS.Example;Transport=tcp', true],
    ['sip:ue@ims.example;a=1', 'sip:ue@ims.example;b=2', true],
    ['sip:ue@[2001:db8::1]', 'sip:ue@[2001:0DB8:0:0:0:0:0:1]', true],
    ['sip:ims.example?a=1&b=2', 'sip:ims.example?b=2&a=1', true],
    ['tel:+1-555-0100;a=1;b=2', 'TEL:+15550100;B=2;a=1', true],
    ['sip:ue@ims.example', 'sip:UE@ims.example', false],
    ['sip:ue@ims.example', 'sip:ue:password@ims.example', false],
    ['sip:ue@ims.example', 'sips:ue@ims.example', false],
    ['sip:ue@ims.example', 'sip:ue@ims.example:5060', false],
    ['sip:ue@ims.example', 'sip:ue@ims.example;transport=udp', false],
    ['sip:ue@ims.example', 'sip:ue@ims.example;user=phone', false],
    ['sip:ue@ims.example', 'sip:ue@ims.example?subject=a', false],
    ['sip:ue@ims.example;gr=1', 'sip:ue@ims.example;gr=2', false],
    ['sip:ue@[2001:db8::1]', 'sip:ue@[2001:db8::2]', false],
    ['sip:ue@[2001:db8::1]', 'sip:ue@host', false],
    ['tel:+15550100', 'tel:+15550101', false],
    ['tel:+15550100', 'sip:+15550100@ims.example', false],
    [undefined, undefined, false],
  ])('compare %s with %s by RFC 3261 19.1.4', (a, b, same) => {
    expect([sameUri(a, b), sameUri(b, a)]).toEqual([same, same]);
  });

  it.each([
    ['', true],
    ['Two Words', true],
    ['"Zoë, \\"Z\\""', true],
    ['a,b', false],
    ['"open', false],
  ])('judge the display name %s', (text, valid) => expect(isDisplayName(text)).toBe(valid));
});
