// Other ways to write the same message, all of which RFC 3261 7.3, 10.2, 18.3 and 25 allow.
import ipaddr from 'ipaddr.js';
import { COMPACT_NAMES } from '../../support/sip/message.js';
import { splitList } from '../../support/sip/syntax.js';

const LISTS = ['Via', 'Route', 'Supported', 'Security-Client', 'Security-Verify'];
const WITH_PARAMETERS = ['Via', 'From', 'To', 'Contact', 'Security-Client', 'Security-Verify', 'P-Access-Network-Info'];
const COMPACT = new Map([...COMPACT_NAMES].map(([letter, name]) => [name, letter]));

/** `pick(n)` is a number below n. */
function chance(pick) {
  const oneOf = (...choices) => choices[pick(choices.length)];
  return {
    oneOf,
    shuffled: (items) =>
      items
        .map((item) => [pick(1000), item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item),
    cased: (text) => oneOf(text, text.toLowerCase(), text.toUpperCase()),
    gap: () => oneOf('', ' ', '\t', '  '),
  };
}

const values = (names, change) => (headers) =>
  headers.map(([name, value]) => [name, names.includes(name) ? change(value) : value]);

const eachItem = (names, change) => values(names, (value) => splitList(value, ',').map(change).join(', '));

/** Changes the parameters of each header that has some, those of Digest included. */
const parameters = (change) => (headers) => {
  const afterSemicolons = eachItem(WITH_PARAMETERS, (item) => {
    const [head, ...rest] = splitList(item, ';');
    return [head, ...change(rest)].join(';');
  });
  const digest = values(
    ['Authorization'],
    (value) => `${value.slice(0, 6)} ${change(splitList(value.slice(6), ',')).join(',')}`,
  );
  return digest(afterSemicolons(headers));
};

function spellIpv6(address, { oneOf }) {
  const parsed = ipaddr.IPv6.parse(address);
  return oneOf(address.toUpperCase(), parsed.toFixedLengthString(), parsed.toNormalizedString().toUpperCase());
}

const withFinalDots = (text) => text.replace(/(?<=sip:|@|^SIP\/2.0\/\w+ )[a-z][\w.-]*\w(?=[:;> ]|$)/g, '$&.');

/**
 * In the order of their use: those that know headers by name come before those that change the names.
 * Each returns the headers, and may change the start line and the body in `rest`.
 */
export const REWRITES = {
  'Expires in place of the parameter': () => (headers) => {
    const seconds = /;expires=(\d+)$/.exec(headers.find(([name]) => name === 'Contact')?.[1] ?? '')?.[1];
    if (seconds === undefined) return headers;
    return [...values(['Contact'], (value) => value.replace(/;expires=\d+$/, ''))(headers), ['Expires', seconds]];
  },
  'the removal of an old binding beside the Contact':
    ({ oneOf }) =>
    (headers, rest) =>
      headers.flatMap((line) => {
        if (line[0] !== 'Contact' || !rest.startLine.startsWith('REGISTER')) return [line];
        const old = ['Contact', '<sip:203.0.113.7:5060>;expires=0'];
        return oneOf([old, line], [line, old]);
      }),
  'a dot at the end of host names': () => (headers, rest) => {
    rest.startLine = withFinalDots(rest.startLine);
    return values(['Via', 'From', 'To', 'Contact', 'Route'], withFinalDots)(headers);
  },
  'one more CRLF after the message': () => (headers, rest) => {
    rest.body += '\r\n';
    return headers;
  },
  'display names': ({ oneOf }) =>
    values(['From', 'To', 'Contact'], (value) =>
      value.replace(/^</, oneOf('Alice <', '"Ålice, \\"A\\"; <b>" <', '""<')),
    ),
  'unknown headers, options and parameters': () => (headers) => [
    ...values(
      ['Supported'],
      (value) => `x-first, ${value}, x-last`,
    )(values(['Contact'], (value) => `${value};x-note="a;b,c"`)(headers)),
    ['X-Vendor', 'Via: "unbalanced <'],
  ],
  'leading zeros': () => values(['CSeq', 'Max-Forwards', 'Expires', 'Content-Length'], (value) => `00${value}`),
  'defaults of the security agreement': () => (headers) =>
    eachItem(['Security-Client'], (item) => `${item.replace(';ealg=null', '')};prot=esp;mod=trans`)(headers),
  'IPv6 spellings': (random) =>
    values(['Via', 'Contact', 'Route'], (value) =>
      value.replace(/(?<=\[|received=)[\da-f]*:[\da-f:]+/g, (address) => spellIpv6(address, random)),
    ),
  'letter case of tokens':
    ({ cased }) =>
    (headers) =>
      [
        values(['Via'], (value) => value.replace(/(?<=^SIP\/2.0\/)\w+/, cased)),
        values(['From', 'To', 'Contact', 'Route'], (value) =>
          value.replace(/(?<=<)sip:|(?<=@)[a-z][\w.]+|;lr\b/g, cased),
        ),
        values(['Authorization'], (value) => value.replace(/^Digest|(?<=algorithm=)[\w-]+/g, cased)),
        values(['Security-Client', 'Security-Verify', 'Require', 'Proxy-Require', 'Supported', 'Accept'], cased),
      ].reduce((changed, change) => change(changed), headers),
  'letter case of parameter names': ({ cased }) =>
    parameters((items) => items.map((item) => item.replace(/^[^=]+/, cased))),
  'parameter order': ({ shuffled }) => parameters(shuffled),
  'white space round separators': ({ gap }) =>
    parameters((items) => items.map((item) => `${gap()}${item.replace('=', `${gap()}=${gap()}`)}`)),
  'joined lists': () => (headers) =>
    headers.flatMap(([name, value], index) => {
      if (!LISTS.includes(name)) return [[name, value]];
      if (headers.findIndex(([other]) => other === name) < index) return [];
      return [[name, headers.flatMap(([other, item]) => (other === name ? [item] : [])).join(',')]];
    }),
  'split lists':
    ({ oneOf }) =>
    (headers) =>
      headers.flatMap(([name, value]) =>
        LISTS.includes(name) && oneOf(true, true, false) && value !== ''
          ? splitList(value, ',').map((item) => [name, item])
          : [[name, value]],
      ),
  // Lines with one name keep their order among themselves.
  'header order':
    ({ shuffled }) =>
    (headers) => {
      const left = [...headers];
      return shuffled(headers).flatMap(([name]) =>
        left.splice(
          left.findIndex(([other]) => other === name),
          1,
        ),
      );
    },
  folding:
    ({ oneOf }) =>
    (headers) =>
      headers.map(([name, value]) => {
        const fold = () => oneOf('\r\n ', '\r\n\t', ' \r\n  ');
        if (name === 'CSeq') return [name, value.replace(' ', fold())];
        if (LISTS.includes(name) || name === 'Authorization') return [name, splitList(value, ',').join(`,${fold()}`)];
        return [name, oneOf('', fold()) + value];
      }),
  'compact names':
    ({ oneOf }) =>
    (headers) =>
      headers.map(([name, value]) => [oneOf(name, COMPACT.get(name.toLowerCase()) ?? name), value]),
  'letter case of header names':
    ({ cased }) =>
    (headers) =>
      headers.map(([name, value]) => [cased(name), value]),
  'white space round the colon':
    ({ gap }) =>
    (headers) =>
      headers.map(([name, value]) => [name + gap(), gap() + value]),
};

/** The behaviour of a UE that writes its messages with these rewrites. */
export function rewriting(names, pick) {
  const random = chance(pick);
  const chosen = Object.entries(REWRITES).filter(([name]) => names.includes(name));
  return {
    bytes: (_, { draft }) => {
      const rest = { startLine: draft.startLine, body: draft.body };
      const headers = chosen.reduce((changed, [, rewrite]) => rewrite(random)(changed, rest), draft.headers);
      return Buffer.from([rest.startLine, ...headers.map((line) => line.join(':')), '', rest.body].join('\r\n'));
    },
  };
}
