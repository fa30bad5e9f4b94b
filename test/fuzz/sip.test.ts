import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { canonicalMechanism, mechanismsOf, saParametersOf } from '../../support/sip/security-header.js';
import { responseTo, serialise } from '../../support/sip/draft.js';
import { parseAddress, parseVia } from '../../support/sip/fields.js';
import { Framer } from '../../support/sip/framer.js';
import { MAX_MESSAGE_BYTES } from '../../support/sip/message.js';
import { parseMessage } from '../../support/sip/parser.js';
import { quote, splitList, unquote } from '../../support/sip/syntax.js';
import { isDisplayName, isWellFormedUri, parseSipUri, sameUri } from '../../support/sip/uri.js';
import { parse, register } from '../sip/messages.js';
import { bytes, damagedSample, fuzz, sampleBytes, soup } from './arbitraries.js';

const input = fc.oneof({ arbitrary: damagedSample, weight: 6 }, bytes(200), soup(40).map(Buffer.from));
const cuts = fc.array(fc.integer({ min: 1, max: 900 }), { minLength: 1 });
const withoutSpace = (text) => text.replace(/\s/g, '');

function framesOf(stream, sizes) {
  const framer = new Framer();
  const frames = [];
  for (let at = 0, turn = 0; at < stream.length; turn++) {
    frames.push(...framer.push(stream.subarray(at, (at += sizes[turn % sizes.length]))));
    expect(framer.pending.length).toBeLessThanOrEqual(MAX_MESSAGE_BYTES);
  }
  return frames
    .map((frame) => frame.refused ?? frame.bytes.toString('latin1'))
    .filter((frame) => frame !== 'keep-alive');
}

describe('on any input', () => {
  it('the parser keeps every byte, and loses no text without a defect', () => {
    const property = fc.property(input, (data) => {
      const message = parseMessage(data);
      if (message.refused) return;
      expect(message.bytes.toString('latin1')).toBe(data.toString('latin1').replace(/^[\r\n]+/, ''));
      if (message.defects.some(({ kind }) => kind === 'header')) return;
      const parts = [message.startLine, ...message.headers.map(({ name, value }) => `${name}:${value}`), message.body];
      expect(withoutSpace(parts.join(''))).toBe(withoutSpace(data.toString()));
    });
    fuzz(property, 3000);
  });

  it('a response is well formed, and has no header that the request smuggled in', () => {
    const property = fc.property(damagedSample, (data) => {
      const request = parseMessage(data);
      if (request.refused) return;
      const response = parse(serialise(responseTo(request, { address: '::1', port: 1 }, true, { status: 403 })));
      expect([response.defects, response.body.length]).toEqual([[], 0]);
      expect(response.headers.filter(({ key }) => !/^(via|from|to|call-id|cseq|content-length)$/.test(key))).toEqual(
        [],
      );
    });
    fuzz(property, 1500);
  });

  it('the framer returns the messages that were sent, however the stream is cut', () => {
    const withBody = fc.tuple(sampleBytes, bytes(300)).map(([head, body]) => {
      const text = head.toString().replace(/^(l|Content-Length): *0/m, `$1: ${body.length}`);
      return text + body.toString('latin1');
    });
    const property = fc.property(
      fc.array(withBody),
      fc.constantFrom('', '\r\n', '\r\n\r\n'),
      cuts,
      (sent, gap, sizes) => {
        expect(framesOf(Buffer.from(sent.join(gap), 'latin1'), sizes)).toEqual(sent);
      },
    );
    fuzz(property, 150);
  });

  it('the framer reads a damaged stream alike, however it is cut', () => {
    const untilOversize = (frames) => frames.slice(0, frames.indexOf('oversize') + 1 || undefined);
    const property = fc.property(fc.array(input, { maxLength: 5 }), cuts, (parts, sizes) => {
      const stream = Buffer.concat(parts);
      expect(untilOversize(framesOf(stream, sizes))).toEqual(untilOversize(framesOf(stream, [stream.length])));
    });
    fuzz(property, 400);
  });

  it('the readers of header fields lose nothing and invent nothing', () => {
    const property = fc.property(fc.constantFrom('', 'SIP/2.0/UDP a', '<sip:'), soup(12), (prefix, rest) => {
      const text = prefix + rest;
      const solid = (value) => value.replace(/[\s,]/g, '');
      expect(solid(splitList(text, ',').join())).toBe(solid(text));
      expect(unquote(quote(text))).toBe(text);
      expect(text).toContain(parseAddress(text).uri);
      expect(parseVia(text)?.port ?? 0).toBeLessThan(2 ** 16);
      expect(isDisplayName(text)).toBeTypeOf('boolean');
    });
    fuzz(property, 3000);
  });

  it('a security mechanism has usable SPIs and ports, or none', () => {
    const value = fc.oneof(soup(2), fc.nat(2 ** 17), fc.maxSafeNat());
    const property = fc.property(value, value, (spi, port) => {
      const message = register(`Security-Client: ipsec-3gpp;spi-s=1;port-s=1;spi-c=${spi};port-c=${port}`);
      for (const mechanism of mechanismsOf(message, 'Security-Client')) {
        expect(canonicalMechanism(mechanism).startsWith(mechanism.name)).toBe(true);
        const { spiC = 1, portC = 1 } = saParametersOf(mechanism) ?? {};
        expect([spiC >>> 0 || 'zero', portC & 0xffff || 'zero']).toEqual([spiC, portC]);
      }
    });
    fuzz(property, 1500);
  });

  it('URI comparison is symmetric, and blind to the case of the scheme', () => {
    const uri = fc.tuple(fc.constantFrom('sip:', 'sip:a@b', 'sip:b;', 'sip:b?', 'sip:[', 'tel:'), soup(4));
    const text = uri.map((parts) => parts.join(''));
    const property = fc.property(text, text, (a, b) => {
      expect(sameUri(a, b)).toBe(sameUri(b, a));
      expect(parseSipUri(a)?.port ?? 0).toBeLessThan(2 ** 16);
      if (isWellFormedUri(a)) expect(sameUri(a, a.slice(0, 3).toUpperCase() + a.slice(3)), a).toBe(true);
    });
    fuzz(property, 3000);
  });
});
