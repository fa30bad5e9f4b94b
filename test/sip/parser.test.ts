import { describe, expect, it } from 'vitest';
import { draft, responseTo, serialise } from '../../support/sip/draft.js';
import { header, headerLines, headerList, MAX_HEADER_LINES, MAX_MESSAGE_BYTES } from '../../support/sip/message.js';
import { parseMessage } from '../../support/sip/parser.js';
import { parse, register, registerText, REQUEST_LINE, sample, SAMPLES } from './messages.js';

describe('the sample messages', () => {
  it('are all there', () => expect(SAMPLES).toHaveLength(14));

  it.each(SAMPLES)('$name parses without loss', ({ bytes }) => {
    const message = parse(bytes);
    const rebuilt = [message.startLine, ...message.headers.map(({ name, value }) => `${name}: ${value}`), '', ''];
    expect(rebuilt.join('\r\n')).toBe(bytes.toString().replace(/^([\w-]+): */gm, '$1: '));
    expect(message).toMatchObject({ bytes, version: 'SIP/2.0', defects: [], body: Buffer.alloc(0) });
    for (const name of ['Via', 'From', 'To', 'Call-ID', 'CSeq']) expect(header(message, name), name).toBeTruthy();
    expect(header(message, 'Content-Length')).toBe('0');
  });

  it('give the same list on one line as on several', () => {
    expect(headerList(parse(sample('12')), 'Supported')).toEqual(['path', 'sec-agree']);
    expect(headerList(parse(sample('01')), 'Security-Client')).toHaveLength(6);
    for (const number of ['19', '20']) expect(headerList(parse(sample(number)), 'Via')).toHaveLength(2);
  });
});

describe('the parser', () => {
  it('reads both kinds of start line', () => {
    expect(register()).toMatchObject({ method: 'REGISTER', uri: 'sip:ims.example', version: 'SIP/2.0' });
    expect(parse('SIP/2.0 423 Interval Too Brief\r\n\r\n')).toMatchObject({
      status: 423,
      reason: 'Interval Too Brief',
    });
  });

  it('unfolds lines, and finds a header in any case or form', () => {
    const message = register('SUPPORTED \t: path,', '\t gruu', 'k:sec-agree', 'Subject:');
    expect(message.defects).toEqual([]);
    expect(headerLines(message, 'Supported')).toEqual(['path, gruu', 'sec-agree']);
    expect(header(message, 's')).toBe('');
  });

  it('keeps the body as bytes, whatever Content-Length says', () => {
    const body = Buffer.from([0, 0xff, 13, 10, 13, 10, 0xc3]);
    expect(parse(Buffer.concat([Buffer.from(registerText('l: 1')), body])).body).toEqual(body);
  });

  it.each([
    ['a bare LF', `${REQUEST_LINE}\nCSeq: 1\n\n`, 'line-end'],
    ['a bare CR', `${REQUEST_LINE}\rCSeq: 1\r\n\r\n`, 'line-end'],
    ['no empty line', `${REQUEST_LINE}\r\nCSeq: 1\r\n`, 'blank-line'],
    ['two spaces', 'REGISTER  sip:a SIP/2.0\r\nCSeq: 1\r\n\r\n', 'start-line'],
    ['no version', 'REGISTER sip:a\r\nCSeq: 1\r\n\r\n', 'start-line'],
    ['a status of four digits', 'SIP/2.0 2000 OK\r\nCSeq: 1\r\n\r\n', 'start-line'],
    ['a line without a colon', registerText('Supported path', 'CSeq: 1'), 'header'],
    ['a space in a name', registerText('Max Forwards: 70', 'CSeq: 1'), 'header'],
    ['a continuation of nothing', registerText(' Expires: 0', 'CSeq: 1'), 'header'],
  ])('reports %s, and reads on', (_, text, kind) => {
    const message = parse(text);
    expect(message.defects.map((defect) => defect.kind)).toEqual([kind]);
    expect(message.headers).toEqual([{ name: 'CSeq', key: 'cseq', value: '1' }]);
    expect(message.bytes.toString()).toBe(text);
  });

  it.each([
    ['', 'keep-alive'],
    ['\r\n\r\n', 'keep-alive'],
    ['GET / HTTP/1.1\r\n\r\n', 'not-sip'],
    ['\x00\x01\x00\x00\x21\x12\xa4\x42', 'not-sip'],
  ])('takes %j for %s', (text, refused) => {
    expect(parseMessage(Buffer.from(text, 'latin1'))).toEqual({ refused });
  });

  it('accepts a message at its limits, and refuses one beyond them', () => {
    const ofSize = (size) => Buffer.from(registerText().padEnd(size, 'x'));
    const ofLines = (count) => Buffer.from(registerText(...Array(count).fill('A: b')));
    expect(parse(ofSize(MAX_MESSAGE_BYTES)).bytes).toHaveLength(MAX_MESSAGE_BYTES);
    expect(parse(ofLines(MAX_HEADER_LINES)).headers).toHaveLength(MAX_HEADER_LINES);
    expect(parseMessage(ofSize(MAX_MESSAGE_BYTES + 1))).toEqual({ refused: 'oversize' });
    expect(parseMessage(ofLines(MAX_HEADER_LINES + 1))).toEqual({ refused: 'oversize' });
  });
});

describe('a draft', () => {
  const source = { address: '198.51.100.2', port: 40000 };
  const answer = (symmetric, ...lines) =>
    parse(serialise(responseTo(register(...lines), source, symmetric, { status: 200, toTag: 'ours' })));

  it('counts its body in bytes, and lets no value start a header', () => {
    const lines = [
      ['Subject', 'a\r\nExpires: 0'],
      ['Accept', undefined],
    ];
    expect(serialise(draft(REQUEST_LINE, lines, 'é€')).toString()).toBe(
      `${registerText('Subject: a  Expires: 0', 'Content-Length: 5')}é€`,
    );
  });

  it.each([
    ['198.51.100.2:5060;branch=b', true, ''],
    ['ue.example;branch=b', true, ';received=198.51.100.2'],
    ['198.51.100.2;branch=b;rport', true, '=40000;received=198.51.100.2'],
    ['198.51.100.2;branch=b;rport', false, ''],
  ])('stamps the top Via %s of a response (symmetric: %s)', (via, symmetric, added) => {
    const vias = headerList(answer(symmetric, `v: SIP/2.0/UDP ${via},SIP/2.0/UDP far.example;rport`), 'Via');
    expect(vias).toEqual([`SIP/2.0/UDP ${via}${added}`, 'SIP/2.0/UDP far.example;rport']);
  });

  it('adds a To tag only where there is none', () => {
    expect(header(answer(true, 't: <sip:a@b;tag=uri>'), 'To')).toBe('<sip:a@b;tag=uri>;tag=ours');
    expect(header(answer(true, 't: <sip:a@b>;tag=theirs'), 'To')).toBe('<sip:a@b>;tag=theirs');
  });
});
