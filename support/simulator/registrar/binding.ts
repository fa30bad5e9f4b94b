import type { Binding } from '../../registration/bindings.js';
import { secondsLeft } from '../../registration/bindings.js';
import { newToken } from '../../sip/draft.js';
import { cseqOf, instanceOf, optionTags } from '../../sip/fields.js';
import type { SipMessage } from '../../sip/message.js';
import { formatParameters, quote, unquote } from '../../sip/syntax.js';
import { parseSipUri, sameUri } from '../../sip/uri.js';

/** A binding, with the GRUUs that the registrar has given it. */
export interface GruuBinding extends Binding {
  readonly gruu?: Gruu;
}

export interface Gruu {
  readonly instance: string;
  readonly token: string;
  readonly firstCseq: number;
}

/** RFC 5627 5.2: only for a UE that asks for them. */
export function gruuFor(register: SipMessage, earlier: Gruu | undefined): Gruu | undefined {
  const instance = instanceOf(register);
  if (instance === undefined || !optionTags(register, 'Supported').includes('gruu')) return undefined;
  return earlier ?? { instance: unquote(instance), token: newToken(), firstCseq: cseqOf(register)?.number ?? 0 };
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

/** Contact of A.1.3: the UE's URI and feature parameters, with the time that is left. */
export function contactOf(binding: GruuBinding, now: number): string {
  const parameters = new Map(binding.parameters).set('expires', String(secondsLeft(binding, now)));
  if (binding.gruu) {
    const { pub, temp } = gruusOf(binding, binding.gruu, binding.identity);
    parameters.set('pub-gruu', quote(pub)).set('temp-gruu', quote(temp));
  }
  return `<${binding.uri}>${formatParameters(parameters)}`;
}
