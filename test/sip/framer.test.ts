import { describe, expect, it } from 'vitest';
import { Framer } from '../../support/sip/framer.js';
import { MAX_MESSAGE_BYTES } from '../../support/sip/message.js';
import { registerText, REQUEST_LINE } from './messages.js';

function frames(...chunks) {
  const framer = new Framer();
  return chunks.flatMap((chunk) => framer.push(Buffer.from(chunk))).map((frame) => frame.refused ?? `${frame.bytes}`);
}

const EMPTY = registerText('Content-Length: 0');

describe('the framer', () => {
  it('counts bytes, not characters, wherever the stream is cut', () => {
    const first = `${registerText('Subject: €', 'l: 9')}é\r\n\r\n€`;
    const stream = Buffer.from(first + EMPTY);
    for (let cut = 0; cut <= stream.length; cut++)
      expect(frames(stream.subarray(0, cut), stream.subarray(cut))).toEqual([first, EMPTY]);
    expect(frames(...[...stream].map((byte) => [byte]))).toEqual([first, EMPTY]);
  });

  it('holds back an unfinished message', () => {
    const framer = new Framer();
    const start = `${registerText('Content-Length: 3')}ab`;
    expect(framer.push(Buffer.from(start))).toEqual([]);
    expect(framer.pending.toString()).toBe(start);
    expect(framer.push(Buffer.from('c'))).toMatchObject([{ body: Buffer.from('abc') }]);
    expect(framer.pending).toHaveLength(0);
  });

  it('tells a keep-alive from a single line end', () => {
    expect(frames('\r\n', EMPTY, '\r\n', EMPTY)).toEqual([EMPTY, EMPTY]);
    expect(frames(EMPTY, '\r\n', '\r\n', EMPTY)).toEqual([EMPTY, 'keep-alive', EMPTY]);
  });

  it.each(['Subject: no length', 'l: -1', 'l: ten'])('ends a message with "%s" at its empty line', (line) => {
    expect(frames(registerText(line) + EMPTY)).toEqual([registerText(line), EMPTY]);
  });

  it('frames a message with bare line feeds, and one after text that is not SIP', () => {
    const bare = `${REQUEST_LINE}\nl: 1\n\nx`;
    expect(frames(`${bare}GET / HTTP/1.1\r\n\r\n${EMPTY}`)).toEqual([bare, 'not-sip', EMPTY]);
  });

  it('refuses a length beyond the limit without waiting for the body', () => {
    expect(frames(registerText(`l: ${MAX_MESSAGE_BYTES}`))).toEqual(['oversize']);
    expect(frames(registerText(`l: ${'9'.repeat(20)}`))).toEqual(['oversize']);
  });

  it('refuses a head with the first byte beyond the limit', () => {
    const head = `${REQUEST_LINE}\r\nSubject: `.padEnd(MAX_MESSAGE_BYTES, 'x');
    expect(frames(head)).toEqual([]);
    expect(frames(head, 'x')).toEqual(['oversize']);
  });
});
