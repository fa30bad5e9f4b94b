// What logs, mail and clipboards do to a text is never a finding, and hides none.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { UsageError } from '../../support/errors.js';
import { examine } from '../../support/inspect/examine.js';
import { Input } from '../../support/packets/input.js';
import { edited, judgedIn, registration, sample, WHOLE } from './conversation.js';

const RUNS = { seed: 34229, numRuns: 100 };
const STEPS = registration();
const textsOf = (steps) => Object.values(steps).map(({ text }) => text);
const LONE = ['01-qualcomm-compact-initial', '04-samsung-tcp-initial', '17-iphone-subscribe', '19-samsung-notify-200'];
const conformant = fc.constantFrom(textsOf(STEPS), ...LONE.map((name) => [sample(name)]));
const faulty = fc.constantFrom(
  ...[
    ['answer', 'Expires: 600000', 'Expires: 3600', 'A.1.1.expiry'],
    ['initial', '100rel,path', '100rel', 'A.1.1.supported.path'],
    ['initial', 'Proxy-Require: sec-agree\r\n', '', 'A.1.1.proxy-require'],
    ['answer', 'spi-s=700002', 'spi-s=700003', 'A.1.1.security-verify'],
    ['answer', 'Max-Forwards: 70', 'Max-Forwards: 70.', 'A.1.1.max-forwards'],
    ['subscribe', 'Expires: 600000', 'Expires: 60', 'A.1.4.expires'],
  ].map(([name, right, wrong, id]) => ({
    id,
    texts: textsOf({ ...STEPS, [name]: edited(STEPS[name], right, wrong) }),
  })),
);

const clock = (n) => `03:04:${String(10 + Math.floor(n / 25))}.${String(100 + ((n * 37) % 25) * 30)}`;
/** Each gives a part of the prefix of line `n`. */
const part = fc.oneof(
  fc.constantFrom(
    (n) => `01-02 ${clock(n)}  1234  1250 D`,
    (n) => `2026-01-02T${clock(n)}Z`,
    (n) => `[Jan  2 ${clock(n)}]`,
    (n) => String(n + 1).padStart(4),
    (n) => `${n % 7}(${1200 + (n % 7)})`,
  ),
  fc.stringMatching(/^[A-Za-z][\w./-]{2,12}(\[\d{1,4}\])?[:|]$/).map((tag) => () => tag),
  fc.constantFrom('>', '> >', '|', '#', '//', '*', '<core>', 'pcscf-1  |').map((mark) => () => mark),
);
const wrapping = fc.record({
  parts: fc.array(part, { maxLength: 4 }),
  indent: fc.constantFrom('', '', '    ', '\t'),
  firstLineOnly: fc.boolean(),
  lineEnd: fc.constantFrom(
    '\n',
    '\r\n',
    '\r',
    '\r\r\n',
    '  \n',
    '.\n',
    '^M\n',
    '\\r\\n\n',
    '\\r\\n',
    '#015#012',
    '<CRLF>',
  ),
  heading: fc.constantFrom(
    '',
    '<--- Received SIP request (912 bytes) --->\n',
    'U 198.51.100.2:5060 -> 198.51.100.1:5060\n',
  ),
  ending: fc.constantFrom('', '\n', '--end msg--\n'),
  quoting: fc.constantFrom('none', 'none', 'mail', 'fence', 'json', 'html', 'utf-16'),
});
const QUOTINGS = {
  none: (text) => text,
  mail: (text) => `On Friday, the lab wrote:\n${text.replace(/[^\r\n]*(?:\r*\n|\r)/g, '> $&')}\nAny idea?\n`,
  fence: (text) => `The log:\n\n\`\`\`text\n${text}\`\`\`\n`,
  json: (text) => text.replace(/[^\n]*\n/g, (log) => `${JSON.stringify({ log, stream: 'stdout' })}\n`),
  html: (text) => `<pre>\n${text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')}</pre>`,
  'utf-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
};

function wrapped(texts, { parts, indent, firstLineOnly, lineEnd, heading, ending, quoting }) {
  let number = 0;
  const prefix = () => `${parts.map((each) => `${each(number)} `).join('')}${indent}`;
  const oneLine = !/[\r\n]/.test(lineEnd);
  const messages = texts.map((text) => {
    const lines = text.split('\r\n').slice(0, -1);
    const body = lines.map((line, index) => {
      number++;
      return `${index > 0 && (oneLine || firstLineOnly) ? '' : prefix()}${line}${lineEnd}`;
    });
    return `${heading}${body.join('')}${oneLine ? '\n' : ''}${ending}`;
  });
  return QUOTINGS[quoting](messages.join(''));
}

async function examined(content) {
  const { ues } = await examine(new Input(Buffer.from(content)), { profile: 'annex-a' });
  const failed = ues.flatMap(({ checks }) => checks.filter(({ result }) => result === 'fail').map(({ id }) => id));
  return { judged: ues.flatMap(judgedIn), failed };
}

const unlessRefused = (content) =>
  examined(content).catch((error) => {
    if (error instanceof UsageError) return { failed: [] };
    throw error;
  });

describe('in any prefixes, line ends and quoting', () => {
  it('conformant messages are all judged, and no check fails', async () => {
    const property = fc.asyncProperty(conformant, wrapping, async (texts, how) => {
      const { judged } = await examined(texts.join(''));
      expect(await examined(wrapped(texts, how))).toEqual({ judged, failed: [] });
    });
    await fc.assert(property, RUNS);
  });

  it('a faulty message keeps its one finding', async () => {
    const property = fc.asyncProperty(faulty, wrapping, async ({ id, texts }, how) => {
      expect(await examined(wrapped(texts, how))).toEqual({ judged: WHOLE, failed: [id] });
    });
    await fc.assert(property, RUNS);
  });
});

describe('no check fails for conformant messages that are', () => {
  const prefix = fc.constantFrom('', '> ', '01-02 03:04:05.678  1234  1250 D SIPMSG: ');
  const between = (min, max) => fc.noBias(fc.integer({ min, max }));
  const logged = (texts, before) => texts.flatMap((text) => text.split('\r\n')).map((line) => before + line);
  const holds = (messages, amount, damaged) =>
    fc.assert(
      fc.asyncProperty(messages, prefix, amount, async (texts, before, n) => {
        expect((await unlessRefused(damaged(texts, before, n).join('\n'))).failed).toEqual([]);
      }),
      RUNS,
    );

  it("cut off at a log's limit", () =>
    holds(conformant, between(100, 1900), (texts, before, limit) => {
      const cut = texts.map((text) => text.slice(0, limit).trimEnd());
      // That looks like a whole message, copied without its empty line.
      fc.pre(!cut.some((text, index) => /\n(Content-Length|l): 0$/.test(text) && text !== texts[index].trimEnd()));
      return logged(cut, before);
    }));

  it('wrapped by a terminal', () =>
    holds(conformant, between(60, 260), (texts, before, width) =>
      logged(texts, before).map((line) => line.replace(new RegExp(`.{${width}}(?!$)`, 'g'), '$&\n')),
    ));

  it.each([60, 62])('quoted, and wrapped at %d columns before a closing bracket', async (width) => {
    const lines = logged(textsOf(STEPS), '> ').map((line) => line.replace(new RegExp(`.{${width}}(?!$)`, 'g'), '$&\n'));
    expect(await examined(lines.join('\n'))).toEqual({ judged: expect.arrayContaining(['200 OK']), failed: [] });
  });

  it.each(['> ', '01-02 03:04:05.678  1234  1250 D SIPMSG: '])('cut off within the prefix "%s"', async (before) => {
    const lines = logged([sample('01-qualcomm-compact-initial')], before);
    for (let kept = 1; kept < lines.length; kept++) {
      for (const part of [before.slice(0, 1), before.slice(0, -3), before].filter(Boolean)) {
        const text = [...lines.slice(0, kept), part].join('\n');
        expect((await unlessRefused(text)).failed, text).toEqual([]);
      }
    }
  });

  it('clipped by a screen in several lines', () =>
    holds(fc.constant(textsOf(STEPS)), between(72, 200), (texts, before, width) =>
      logged(texts, before).map((line) => line.slice(0, width)),
    ));
});
