import { newToken } from '../../sip/draft.js';
import { boundContact, cseqOf, optionTags } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { header } from '../../sip/message.js';
import type { Parameters } from '../../sip/syntax.js';
import { formatParameters, quote, unquote } from '../../sip/syntax.js';
import { parseSipUri, sameUri } from '../../sip/uri.js';

/** What the registrar holds for the UE. */
export interface Binding {
  /** The identity that was registered. */
  readonly identity: string;
  /** P-Associated-URI; the first is the default identity. */
  readonly associated: readonly string[];
  readonly serviceRoute: string;
  readonly uri: string;
  readonly parameters: Parameters;
  readonly seconds: number;
  /** Of the latest REGISTER. */
  readonly callId: string;
  readonly cseq: number;
  readonly gruu?: Gruu;
}

export interface Gruu {
  readonly instance: string;
  readonly token: string;
  readonly firstCseq: number;
}

export function bindContact(
  register: SipMessage,
  grant: Pick<Binding, 'identity' | 'associated' | 'serviceRoute' | 'seconds'>,
  usesGruu: boolean,
  earlier: Binding | undefined,
): Binding {
  const { uri = '', parameters = new Map<string, string>() } = boundContact(register) ?? {};
  const cseq = cseqOf(register)?.number ?? 0;
  const instance = parameters.get('+sip.instance');
  // RFC 5627 5.2: only for a UE that asks for them.
  const asks = usesGruu && instance !== undefined && optionTags(register, 'Supported').includes('gruu');
  const gruu = asks
    ? (earlier?.gruu ?? { instance: unquote(instance), token: newToken(), firstCseq: cseq })
    : undefined;
  return { ...grant, uri, parameters, cseq, gruu, callId: header(register, 'Call-ID') ?? '' };
}

/** A tel URI shares the GRUUs of the default identity (A.1.6), and so does a registered identity that is barred. */
export function gruusOf(binding: Binding, { token }: Gruu, identity: string): { pub: string; temp: string } {
  const [defaultIdentity = binding.identity] = binding.associated;
  const barred = !binding.associated.some((uri) => sameUri(uri, binding.identity));
  const sip = parseSipUri(identity) ? identity : defaultIdentity;
  const owner = barred && sip === defaultIdentity ? binding.identity : sip;
  const place = binding.associated.indexOf(owner) + 1;
  return { pub: `${owner};gr=${token}`, temp: `sip:tgruu.${token}.${place}@${owner.split('@').at(-1) ?? ''};gr` };
}

/** Contact of A.1.3: the UE's URI and feature parameters, with the time granted. */
export function contactOf(binding: Binding): string {
  const parameters = new Map(binding.parameters).set('expires', String(binding.seconds));
  if (binding.gruu) {
    const { pub, temp } = gruusOf(binding, binding.gruu, binding.identity);
    parameters.set('pub-gruu', quote(pub)).set('temp-gruu', quote(temp));
  }
  return `<${binding.uri}>${formatParameters(parameters)}`;
}
