import type { Bench } from './bench.js';

/** Hides the bench's secrets in what a UE or a control command sends. */
export interface SecretMask {
  text(text: string): string;
  /** Keeps the length, so that Content-Length and packet lengths stay right. */
  bytes(bytes: Buffer): Buffer;
}

/** A shorter password turns up in tags, ports and header names by chance. */
const MIN_PASSWORD_LENGTH = 5;
const SHORTEST_STUMP = 8;
const MASK = '********';

function keysOf({ aka }: Bench['ue']): Buffer[] {
  if (!aka) return [];
  return [aka.key.k, aka.key.algorithm === 'milenage' ? aka.key.opc : undefined, aka.op].filter(
    (key) => key !== undefined,
  );
}

/** Gaps in text that every reader knows would wreck the messages and spell the password out. */
function maskablePassword({ ss, ue }: Bench): string[] {
  const { password = '', identities, imsiIdentities = identities } = ue;
  const known = [identities, imsiIdentities].flatMap(({ domain, impi, impus }) => [domain, impi, ...impus]);
  const isPublic = [...known, ss.address].some((text) => text.includes(password));
  return password.length < MIN_PASSWORD_LENGTH || isPublic ? [] : [password];
}

/** Matches what is left of a secret where a long value was cut short in its middle. */
function stump(secret: string): RegExp {
  const characters = secret.split('').map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const rest = characters.slice(SHORTEST_STUMP).reduceRight((tail, character) => `(?:${character}${tail})?`, '');
  return new RegExp(`${characters.slice(0, SHORTEST_STUMP).join('')}${rest}(?=…)`, 'gi');
}

export function secretMask(bench: Bench): SecretMask {
  const keys = keysOf(bench.ue);
  // As hex, also with the separators of a dump.
  const patterns = keys.map((key) => new RegExp(key.toString('hex').replace(/..(?!$)/g, '$&[ :-]?'), 'gi'));
  // SIPp takes a key as 16 characters of text.
  const keyTexts = keys.map((key) => key.toString('latin1')).filter((text) => /^[ -~]+$/.test(text));
  const words = [...keyTexts, ...maskablePassword(bench)];
  // A check quotes a token in lower case.
  const inText = [...patterns, ...new Set([...words, ...words.map((word) => word.toLowerCase())])];
  const inBytes = inText.map((secret) =>
    typeof secret === 'string' ? Buffer.from(secret).toString('latin1') : secret,
  );
  const stumps = [...keys.map((key) => key.toString('hex')), ...words].map(stump);
  const hide = (text: string, secrets: readonly (string | RegExp)[], cover: (found: string) => string): string =>
    secrets.reduce<string>((masked, secret) => masked.replaceAll(secret, cover), text);
  return {
    text: (text) => hide(text, text.includes('…') ? [...inText, ...stumps] : inText, () => MASK),
    bytes: (bytes) =>
      Buffer.from(
        hide(bytes.toString('latin1'), inBytes, (found) => '*'.repeat(found.length)),
        'latin1',
      ),
  };
}
