// Legal traffic that the reference UE may send beside its registration, and a path that loses copies.
import { ReferenceUe } from '../../dist/support/reference-ue/index.js';
import { field } from '../simulator/handset.js';

const replacing = (name, to) => (text) =>
  text.replace(new RegExp(`^${name}: (.*)\r\n`, 'm'), (_, value) => (to(value) ? `${name}: ${to(value)}\r\n` : ''));
const contact = (to) => replacing('Contact', to);
const identity = (uri) => (text) => text.replace(/^(From|To): <.*?>/gm, `$1: <${uri}>`);

/** Each turns the UE's last REGISTER into another one. */
export const SIDE_REGISTERS = {
  'asks for its bindings': contact(() => undefined),
  'removes an old binding': contact(() => '<sip:192.0.2.77:5060>;expires=0'),
  'registers another identity': (text) =>
    identity(`sip:public.identity.2@${/^REGISTER sip:(\S+)/.exec(text)[1]}`)(text),
  'de-registers another identity': (text) =>
    contact((value) => value.replace(/expires=\d+/, 'expires=0'))(identity('sip:second.identity@ims.example')(text)),
  'registers a second contact': contact((value) => value.replace('<sip:', '<sip:second@')),
  'registers for an emergency': contact((value) => value.replace('>', ';sos>')),
};
export const EXTRAS = [...Object.keys(SIDE_REGISTERS), 'sends a keep-alive', 'sends OPTIONS', 'sends a PUBLISH'];

/**
 * After each 200 OK for a REGISTER of its own and each NOTIFY, the UE sends what `plan(afterGrant)` lists: each item is
 * `{ extra, delay, sameCallId }`. `heard` collects the responses.
 */
export function sending(plan, heard = []) {
  let [last, registered, busy, count, shift, cseq] = [undefined, false, false, 0, 0, 0];
  const open = new Set();

  function send({ extra, sameCallId }, controls) {
    // One procedure at a time under one Call-ID (RFC 3261 10.2).
    if (!registered || (sameCallId && (busy || open.size > 0))) return;
    const { path } = last;
    if (extra === 'sends a keep-alive') return controls.send(Buffer.from('\r\n\r\n'), path);
    const branch = `z9hG4bK-extra-${++count}`;
    const method = /OPTIONS|PUBLISH/.exec(extra)?.[0] ?? 'REGISTER';
    let text = (SIDE_REGISTERS[extra] ?? String)(last.message.bytes.toString())
      .replace(/z9hG4bK[^;\r]*/, branch)
      .replace(/^REGISTER/, method);
    const shares = sameCallId && method === 'REGISTER';
    if (shares) shift++;
    else text = replacing('Call-ID', () => `extra-${count}`)(text);
    text = replacing('CSeq', () => `${shares ? cseq + shift : 1} ${method}`)(text);
    open.add(branch);
    const transmit = (interval) => {
      if (!open.has(branch)) return;
      controls.send(Buffer.from(text), path);
      if (path.transport === 'UDP') controls.after(interval, () => transmit(Math.min(2 * interval, 16_000)));
    };
    transmit(2000);
    controls.after(64_000, () => open.delete(branch));
  }

  let own, ended;
  return {
    remark: (text) => void (registered &&= !text.startsWith('Not registered')),
    bytes(bytes, { occasion }) {
      const text = bytes.toString();
      if (!text.startsWith('REGISTER')) return bytes;
      cseq = Number.parseInt(field(text, 'CSeq'));
      if (occasion === 'initial' && cseq === 1) shift = 0;
      return Buffer.from(replacing('CSeq', () => `${cseq + shift} REGISTER`)(text));
    },
    observed(traffic, retransmission, controls) {
      const { message, direction } = traffic;
      const text = message.bytes.toString();
      const extra = /z9hG4bK-extra-\d+/.exec(text)?.[0];
      if (extra) return void (open.delete(extra) && heard.push(text));
      if (retransmission) return;
      if (message.method === 'REGISTER') [own, busy, ended] = [traffic, true, false];
      const granted = direction === 'in' && message.status === 200 && /^CSeq: \d+ REGISTER/m.test(text);
      if (granted) [last, busy, registered] = [own, false, !ended && field(text, 'P-Associated-URI') !== undefined];
      if (/<contact [^>]*"terminated"[^>]*>\s*<uri>sip:192/.test(text)) [registered, ended] = [false, true];
      if (!granted && message.method !== 'NOTIFY') return;
      for (const item of plan(granted)) controls.after(item.delay, () => send(item, controls));
    },
  };
}

/** The reference UE, behind a path that loses the first `losses(text)` copies of each datagram, in either direction. */
export const behindLossyPath = (losses, behaviour, overrides) => (parts) => {
  const { link, clock, settings } = parts;
  const left = new Map();
  const lost = (bytes, { transport }) => {
    if (transport !== 'UDP') return false;
    const text = bytes.toString();
    const key = `${text.split('\r\n')[0]} ${/branch=[^;\r]*/.exec(text)?.[0]}`;
    left.set(key, (left.get(key) ?? losses(text)) - 1);
    return left.get(key) >= 0;
  };
  const [send, attach] = [link.send.bind(link), link.attach.bind(link)];
  link.send = async (bytes, path, ended) =>
    lost(bytes, path) ? { time: clock.now(), path } : send(bytes, path, ended);
  link.attach = (user) =>
    attach({ ...user, received: (arrival) => lost(arrival.bytes, arrival.path) || user.received(arrival) });
  return new ReferenceUe(link, clock, { ...settings, ...overrides }, behaviour?.());
};
