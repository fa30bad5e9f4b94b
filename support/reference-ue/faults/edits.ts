// Ways to change the messages of the reference UE.
import type { HeaderLine } from '../../sip/draft.js';
import { header } from '../../sip/message.js';
import { protectedPath } from '../../sip/traffic.js';
import type { Behaviour, Occasion, Outgoing, Wait } from '../behaviour.js';

export type Selector = (outgoing: Outgoing) => boolean;
export type Edit = (outgoing: Outgoing) => Outgoing | undefined;

export const on =
  (...occasions: Occasion[]): Selector =>
  ({ occasion }) =>
    occasions.includes(occasion);

export const registers = on('initial', 'answer', 'refusal', 'refresh', 'deregistration');
export const refreshes = on('refresh');
export const subscribes = on('subscribe');
export const requests: Selector = ({ request }) => request === undefined;
export const notifyResponses = on('notify-response');
/** Leaves out the first NOTIFY of a subscription, which belongs to the registration procedure. */
export const laterNotifyResponses: Selector = (outgoing) =>
  notifyResponses(outgoing) && !/<reginfo[^>]* version="0"/.test(outgoing.request?.body.toString() ?? '');
export const reauthentications: Selector = ({ occasion, established }) => occasion === 'answer' && !!established;

/** The first request that `selector` takes, by whichever transport it goes. */
export function once(selector: Selector): Selector {
  let cseq: string | undefined;
  return (outgoing) => {
    const own = outgoing.draft.headers.find(([name]) => name === 'CSeq')?.[1];
    return selector(outgoing) && own === (cseq ??= own);
  };
}

export function edit(selector: Selector, ...edits: Edit[]): Behaviour {
  return {
    outgoing: (outgoing) =>
      selector(outgoing) ? edits.reduce<Outgoing | undefined>((last, next) => last && next(last), outgoing) : outgoing,
  };
}

export function editText(selector: Selector, pattern: RegExp, replacement: string): Behaviour {
  return {
    bytes: (bytes, outgoing) =>
      selector(outgoing) ? Buffer.from(bytes.toString().replace(pattern, replacement)) : bytes,
  };
}

export const editHeaders =
  (change: (headers: readonly HeaderLine[], outgoing: Outgoing) => readonly HeaderLine[]): Edit =>
  (outgoing) => ({ ...outgoing, draft: { ...outgoing.draft, headers: change(outgoing.draft.headers, outgoing) } });

export const change = (name: string, to: (value: string, outgoing: Outgoing) => string): Edit =>
  editHeaders((headers, outgoing) => headers.map((line) => (line[0] === name ? [name, to(line[1], outgoing)] : line)));

export const set = (name: string, value: string): Edit => change(name, () => value);

export const swap = (name: string, pattern: RegExp | string, replacement: string): Edit =>
  change(name, (value) => value.replace(pattern, replacement));

export const add = (name: string, value: string): Edit => editHeaders((headers) => [...headers, [name, value]]);

/** Adds a second line of a header, made from the first. */
export const beside = (name: string, place: 'before' | 'after', from: (value: string) => string): Edit =>
  editHeaders((headers) =>
    headers.flatMap((line) => {
      if (line[0] !== name) return [line];
      const second: HeaderLine = [name, from(line[1])];
      return place === 'before' ? [second, line] : [line, second];
    }),
  );

export const drop = (...names: string[]): Edit =>
  editHeaders((headers) => headers.filter(([name]) => !names.includes(name)));

/** Repeats the header of the last request with this method. */
export const reuse = (name: string): Edit =>
  change(name, (value, { previous }) => (previous && header(previous, name)) ?? value);

export const startLine =
  (pattern: RegExp | string, replacement: string): Edit =>
  (outgoing) => ({
    ...outgoing,
    draft: { ...outgoing.draft, startLine: outgoing.draft.startLine.replace(pattern, replacement) },
  });

export const withhold: Edit = () => undefined;

/** To the unprotected port, so that it shows under `ports-only` too. */
export const inClear: Edit = (outgoing) => ({ ...outgoing, path: outgoing.clearPath });

export const overEstablished: Edit = (outgoing) => {
  const { established, path } = outgoing;
  return established ? { ...outgoing, path: protectedPath(established, path.transport) } : outgoing;
};

/** For a fault that only a datagram can have. */
export const overUdp = (behaviour: Behaviour): Behaviour => ({
  ...behaviour,
  settings: (settings) => ({ ...settings, transport: 'UDP' }),
});

export const waiting = (reasons: readonly Wait[], delay: (due: number) => number): Behaviour => ({
  wait: (due, reason) => (reasons.includes(reason) ? delay(due) : due),
});
