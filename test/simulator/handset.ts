// A UE that does what a test's script tells it. It shares no SIP code with the SS: it writes and reads plain text.
import { createHash } from 'node:crypto';
import { generateAuts, openChallenge } from '../../dist/support/auth/aka.js';

export const md5 = (...parts) =>
  createHash('md5')
    .update(Buffer.concat(parts.flatMap((part) => [Buffer.from(':'), Buffer.from(part)]).slice(1)))
    .digest('hex');

export const fields = (text, name) =>
  [...text.split('\r\n\r\n')[0].matchAll(new RegExp(`^${name}: *(.*)`, 'gim'))].map(([, value]) => value);
export const field = (text, name) => fields(text, name)[0];
export const parameter = (value, name) =>
  new RegExp(`(?:^|[ ;,])${name}=(?:"([^"]*)"|([^;, >]*))`)
    .exec(value ?? '')
    ?.slice(1)
    .join('');
export const mechanisms = (value) =>
  value.split(',').map((entry) => {
    const [name, ...parameters] = entry.split(';').map((part) => part.trim());
    return { name, ...Object.fromEntries(parameters.map((part) => part.split('='))) };
  });

/** A header whose value is undefined is left out, and a list gives several lines. */
export function compose(startLine, headers) {
  const lines = Object.entries(headers).flatMap(([name, value]) => [value ?? []].flat().map((v) => `${name}: ${v}`));
  return [startLine, ...lines, 'Content-Length: 0', '', ''].join('\r\n');
}

export const INSTANCE = '<urn:gsma:imei:35000000-000000-0>';
const endOf = (address, offer) => ({
  ...{ address, spiC: Number(offer['spi-c']), spiS: Number(offer['spi-s']) },
  ...{ portC: Number(offer['port-c']), portS: Number(offer['port-s']) },
});

export class Handset {
  /** Every message from the SS: { text, path, spi, time }. */
  heard = [];
  /** What its IPsec refused. */
  discards = [];
  /** The SA sets, oldest first, and the one that it sends on. */
  sets = [];
  saSet = undefined;
  transport = 'UDP';
  port = 5060;
  algorithms = ['alg=hmac-md5-96;ealg=aes-cbc', 'alg=hmac-sha-1-96;ealg=aes-cbc', 'alg=hmac-sha-1-96;ealg=null'];
  /** The qop that it picks if it is offered. */
  qop = 'auth';
  callId = 'registration';
  cseq = 0;
  offers = 0;
  #unread = [];
  #wake = [];
  #streams = new Map();
  #branches = 0;

  constructor({ link, clock, settings, network }) {
    Object.assign(this, { link, clock, settings, network, impu: settings.identities.impus[0] }, settings.identities);
    this.aka = settings.security === 'ims-aka';
    this.gruu = settings.capabilities.includes('gruu');
    this.access =
      settings.security === 'sip-digest'
        ? 'ADSL;dsl-location="1"'
        : '3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=00101000A00001AB';
    link.attach({ received: (arrival) => this.#frame(arrival), discarded: (discard) => this.discards.push(discard) });
  }

  #frame({ bytes, connection, ...passage }) {
    let rest = (this.#streams.get(connection) ?? '') + bytes.toString('latin1');
    for (;;) {
      const head = rest.indexOf('\r\n\r\n') + 4;
      const end = rest === '\r\n' ? 2 : head + Number(field(rest, 'Content-Length'));
      if (rest !== '\r\n' && (head < 4 || !(end <= rest.length))) break;
      const message = { ...passage, text: rest.slice(0, end) };
      if (!this.heard.some(({ text }) => text === message.text)) this.#unread.push(message);
      this.heard.push(message);
      rest = rest.slice(end);
    }
    if (connection) this.#streams.set(connection, rest);
    for (const wake of this.#wake.splice(0)) wake();
  }

  /** The oldest message that fits, has not been taken, and is no copy. */
  async receive(fits) {
    for (;;) {
      const index = this.#unread.findIndex(({ text }) => fits(text));
      if (index >= 0) return this.#unread.splice(index, 1)[0];
      await new Promise((resolve) => this.#wake.push(resolve));
    }
  }

  /** All that it heard with this start, such as "NOTIFY" or "SIP/2.0 401". */
  all = (start) => this.heard.filter(({ text }) => text.startsWith(start));
  sleep = (seconds) => new Promise((resolve) => this.clock.after(seconds * 1000, resolve));
  endpoint = (port, address = this.link.address) => ({ address, port });

  /** From port-c to the SS's port-s; with `null` for the set, in the clear. */
  path(saSet = this.saSet, transport = this.transport) {
    if (!saSet)
      return { transport, local: this.endpoint(transport === 'UDP' ? this.port : 0), remote: this.settings.pcscf };
    const { local, remote } = saSet;
    return { transport, saSet, local: this.endpoint(local.portC), remote: this.endpoint(remote.portS, remote.address) };
  }

  get hostPort() {
    const { address } = this.link;
    return `${address.includes(':') ? `[${address}]` : address}:${this.saSet?.local.portS ?? this.port}`;
  }

  get contact() {
    return `sip:${this.hostPort}`;
  }

  send = (text, path = this.path()) => this.link.send(Buffer.from(text), path);

  /** Resolves to the response. */
  async exchange(text, path) {
    await this.send(text, path);
    const branch = /branch=([^;,\s]+)/.exec(text)[0];
    return this.receive((other) => other.startsWith('SIP/2.0') && new RegExp(`${branch}[;\r]`).test(other));
  }

  request(method, uri, headers = {}) {
    const count = ++this.#branches;
    const agreement = this.aka ? 'sec-agree' : undefined;
    return compose(`${method} ${uri} SIP/2.0`, {
      Via: `SIP/2.0/${this.transport} ${this.hostPort};branch=z9hG4bK${count};rport`,
      'Max-Forwards': 70,
      ...{ From: `<${this.identity ?? this.impu}>;tag=ue`, To: `<${this.identity ?? this.impu}>` },
      ...{ 'Call-ID': `call-${count}`, CSeq: `1 ${method}`, Require: agreement, 'Proxy-Require': agreement },
      'Security-Verify': this.saSet?.securityServer,
      'P-Access-Network-Info': this.aka && !this.saSet ? undefined : this.access,
      ...headers,
    });
  }

  /** New SPIs, above 2^31, and a new port-c. */
  newOffer() {
    const n = ++this.offers;
    const values = `spi-c=${4089712214 + 2 * n};spi-s=${4089712215 + 2 * n};port-c=${42000 + n};port-s=40265`;
    this.offer = this.algorithms.map((algorithms) => `ipsec-3gpp;${algorithms};${values}`).join(',');
  }

  credentials({ password = this.password, username = this.impi } = {}) {
    const uri = `sip:${this.domain}`;
    const start = `Digest username="${this.impi}",realm="${this.domain}",uri="${uri}"`;
    if (!this.challenge) return this.settings.security === 'giba' ? undefined : `${start},nonce="",response=""`;
    const [nonce, opaque, offered] = ['nonce', 'opaque', 'qop'].map((name) => parameter(this.challenge, name));
    const qop = offered && (offered.split(',').includes(this.qop) ? this.qop : offered);
    const nc = String(++this.nc).padStart(8, '0');
    const ha2 = qop === 'auth-int' ? md5('REGISTER', uri, md5('')) : md5('REGISTER', uri);
    const response = md5(md5(username, this.domain, password), nonce, ...(qop ? [nc, 'c', qop] : []), ha2);
    return [
      `${start},nonce="${nonce}",response="${response}",algorithm=${parameter(this.challenge, 'algorithm')}`,
      ...(opaque ? [`opaque="${opaque}"`] : []),
      ...(qop ? [`qop=${qop},nc=${nc},cnonce="c"`] : []),
    ].join(',');
  }

  registerText(headers = {}) {
    return this.request('REGISTER', `sip:${this.domain}`, {
      ...{ From: `<${this.impu}>;tag=ue`, To: `<${this.impu}>`, 'Call-ID': this.callId },
      CSeq: headers.CSeq ?? `${++this.cseq} REGISTER`,
      Contact: `<${this.contact}>;+sip.instance="${INSTANCE}"`,
      ...{ Expires: 600000, Supported: this.gruu ? 'path, gruu' : 'path', 'Security-Client': this.offer },
      Authorization: 'Authorization' in headers ? undefined : this.credentials(),
      ...headers,
    });
  }

  /** A first REGISTER or a refresh, with a new offer. Resolves to the response. */
  offerRegister(headers?, path?) {
    if (this.aka) this.newOffer();
    return this.exchange(this.registerText(headers), path);
  }

  /** Takes up a 401: under IMS security, it goes on over a new SA set, which `alter` may spoil. */
  async takeChallenge({ text }, alter = (saSet) => saSet) {
    Object.assign(this, { challenge: field(text, 'WWW-Authenticate'), nc: 0, password: this.settings.password });
    if (!this.aka) return;
    const card = (this.card = openChallenge(this.settings.akaKey, parameter(this.challenge, 'nonce')));
    const securityServer = fields(text, 'Security-Server').join(', ');
    const [server] = mechanisms(securityServer);
    this.password = card.res;
    this.saSet = alter({
      ...{ securityServer, number: this.sets.length + 1, ck: card.ck, ik: card.ik },
      local: endOf(this.link.address, mechanisms(this.offer)[0]),
      remote: endOf(this.settings.pcscf.address, server),
      algorithms: { alg: server.alg, ealg: server.ealg ?? 'null' },
    });
    this.sets.push(this.saSet);
    await this.link.install(this.saSet);
  }

  /** Asks for resynchronisation, with a new offer (TS 24.229 5.1.1.5.3). */
  refuseChallenge({ text }, sqn) {
    Object.assign(this, { challenge: field(text, 'WWW-Authenticate'), nc: 0 });
    const rand = Buffer.from(parameter(this.challenge, 'nonce'), 'base64').subarray(0, 16);
    this.auts = generateAuts(this.settings.akaKey, rand, Buffer.from(sqn, 'hex')).toString('base64');
    return this.offerRegister({ Authorization: `${this.credentials({ password: '' })},auts="${this.auts}"` });
  }

  /** Answers `response` if it is a 401, and keeps what the 200 OK says. */
  async authenticate(response) {
    if (response.text.startsWith('SIP/2.0 401')) {
      await this.takeChallenge(response);
      response = await this.exchange(this.registerText());
    }
    return this.keep(response);
  }

  keep(ok) {
    this.identity = /<(.*?)>/.exec(field(ok.text, 'P-Associated-URI'))?.[1];
    this.serviceRoute = field(ok.text, 'Service-Route');
    this.publicGruu = parameter(field(ok.text, 'Contact'), 'pub-gruu');
    return ok;
  }

  register = async () => this.authenticate(await this.offerRegister());

  get route() {
    const { address, port } = this.path().remote;
    return `<sip:${address.includes(':') ? `[${address}]` : address}:${port};lr>, ${this.serviceRoute}`;
  }

  subscribeText(headers = {}) {
    return this.request('SUBSCRIBE', this.identity, {
      ...{ 'Call-ID': 'subscription', Route: this.route, Contact: `<${this.publicGruu ?? this.contact}>` },
      ...{ Event: 'reg', 'Allow-Events': 'reg', Expires: 600000, ...headers },
    });
  }

  subscribe = (headers?) => this.exchange(this.subscribeText(headers));
  nextNotify = () => this.receive((text) => text.startsWith('NOTIFY'));

  okText({ text, path }) {
    const [top, ...vias] = fields(text, 'Via');
    const echoed = Object.fromEntries(['From', 'To', 'Call-ID', 'CSeq'].map((name) => [name, field(text, name)]));
    const Via = [/ [a-z]/.test(top) ? `${top};received=${path.remote.address}` : top, ...vias];
    return compose('SIP/2.0 200 OK', { Via, ...echoed, 'P-Access-Network-Info': this.access });
  }

  responsePath = ({ path }) => (path.transport === 'TCP' ? path : this.path(path.saSet ?? null, 'UDP'));

  /** Waits for a NOTIFY, and answers it. */
  async notified() {
    const notify = await this.nextNotify();
    await this.send(this.okText(notify), this.responsePath(notify));
    return notify;
  }

  /** Annex C.2, C.2a or C.2b. */
  async attach() {
    await this.register();
    await this.subscribe();
    await this.notified();
  }

  /** The steps of 11.2 and H.11.2. `meanwhile` runs during the 30 seconds. */
  async reauthenticate(meanwhile = async () => undefined) {
    await this.notified();
    await Promise.all([this.sleep(30), meanwhile()]);
    await this.register();
  }
}
