// A network that the tests script message by message, so that they hold the UE to the specifications without the SS.
import { generateVector } from '../../support/auth/aka.js';
import { ipsecMechanismsOf, saParametersOf } from '../../support/sip/security-header.js';
import { SimulatedClock } from '../../support/network/simulated/clock.js';
import { SimulatedNetwork } from '../../support/network/simulated/network.js';
import { ReferenceUe } from '../../support/reference-ue/index.js';
import { draft, newBranch, responseTo, serialise } from '../../support/sip/draft.js';
import { addressOf, expiryOf } from '../../support/sip/fields.js';
import { header } from '../../support/sip/message.js';
import { SipStack } from '../../support/sip/stack.js';
import { RADIO_TIMERS } from '../../support/sip/timers.js';
import { protectedPath, responsePath } from '../../support/sip/traffic.js';
import { K, OPC } from '../bench/files.js';

export const KEY = { algorithm: 'milenage', k: Buffer.from(K, 'hex'), opc: Buffer.from(OPC, 'hex') };
export const IMPU = 'sip:alice@example.com';
const PCSCF = { address: '198.51.100.1', port: 5060 };
const UE = '198.51.100.2';

export const offerOf = ({ message }) => saParametersOf(ipsecMechanismsOf(message, 'Security-Client')[0]);

export class ScriptedNetwork {
  clock = new SimulatedClock();
  requests = [];
  remarks = [];
  sets = [];
  #sqn = 0;
  #version = 0;

  static async start(settings = {}) {
    const network = new ScriptedNetwork();
    const wire = new SimulatedNetwork(network.clock);
    network.link = wire.link(PCSCF.address, { ipsec: 'esp' });
    network.stack = new SipStack(network.link, network.clock, RADIO_TIMERS, {
      request: (request) => {
        network.stack.serve(request);
        network.requests.push(request);
        network.arrived?.();
      },
    });
    await network.link.listen(PCSCF.port);
    const identities = { domain: 'example.com', impi: 'alice@example.com', impus: [IMPU], derived: false };
    network.ue = new ReferenceUe(
      wire.link(UE, { ipsec: 'esp' }),
      network.clock,
      { security: 'ims-aka', identities, akaKey: KEY, capabilities: [], pcscf: PCSCF, ...settings },
      { remark: (text) => network.remarks.push(text) },
    );
    await network.ue.start();
    return network;
  }

  /** The next request, or undefined after `seconds`. */
  async next(seconds = 10) {
    if (this.requests.length === 0) {
      await this.clock.until(new Promise((resolve) => this.clock.after(seconds * 1000, (this.arrived = resolve))));
    }
    return this.requests.shift();
  }

  respond(request, status, headers = [], path = responsePath(request)) {
    const response = responseTo(request.message, request.path.remote, !request.path.saSet, {
      status,
      toTag: 'net',
      headers,
    });
    return this.stack.respond(request, serialise(response), path);
  }

  /** Offers MD5 first, but prefers SHA-1 by its q. */
  async challenge(register, { key = KEY, sqn = ++this.#sqn } = {}) {
    const number = this.sets.length + 1;
    const vector = generateVector(key, Buffer.alloc(16, number), Buffer.from([0, 0, 0, 0, 0, sqn]), Buffer.alloc(2));
    const local = {
      address: PCSCF.address,
      spiC: 1000 + number,
      spiS: 2000 + number,
      portC: 5062 + number,
      portS: 5062,
    };
    const algorithms = { alg: 'hmac-sha-1-96', ealg: 'aes-cbc' };
    const saSet = {
      number,
      local,
      remote: { ...offerOf(register), address: UE },
      algorithms,
      ck: vector.ck,
      ik: vector.ik,
    };
    this.sets.push(saSet);
    await this.link.install(saSet);
    const ours = `spi-c=${local.spiC};spi-s=${local.spiS};port-c=${local.portC};port-s=${local.portS}`;
    await this.respond(register, 401, [
      ['WWW-Authenticate', `Digest realm="example.com", nonce="${vector.nonce}", algorithm=AKAv1-MD5`],
      [
        'Security-Server',
        `ipsec-3gpp;q=0.1;alg=hmac-md5-96;${ours}, ipsec-3gpp;q=0.5;alg=hmac-sha-1-96;ealg=aes-cbc;${ours}`,
      ],
    ]);
    return vector;
  }

  accept(register, seconds = expiryOf(register.message), headers = [], path = undefined) {
    this.contact = addressOf(register.message, 'Contact').uri;
    const contacts = `<sip:elsewhere.example.com>;expires=7, <${this.contact}>;expires=${seconds}`;
    return this.respond(register, 200, [['Contact', contacts], ['P-Associated-URI', `<${IMPU}>`], ...headers], path);
  }

  /** Up to the SUBSCRIBE, which it leaves unanswered. */
  async register(seconds) {
    await this.challenge(await this.next());
    await this.accept(await this.next(), seconds);
    return (this.subscribe = await this.next());
  }

  /** Resolves to the UE's response. */
  async send(method, headers, body, path = protectedPath(this.sets.at(-1), 'UDP')) {
    const { message } = this.subscribe;
    const lines = {
      Via: `SIP/2.0/UDP ${PCSCF.address}:5062;branch=${newBranch()}`,
      From: `<${IMPU}>;tag=net`,
      To: header(message, 'From'),
      'Call-ID': header(message, 'Call-ID'),
      CSeq: `${++this.#version} ${method}`,
      ...headers,
    };
    const bytes = serialise(draft(`${method} ${this.contact} SIP/2.0`, Object.entries(lines), body));
    return this.clock.until((await this.stack.request([{ bytes, path }])).outcome);
  }

  /** Each contact is [aor, attributes, uri]. */
  notify(contacts, { version = this.#version, headers = {}, path } = {}) {
    const registrations = contacts.map(
      ([aor, attributes, uri = this.contact]) =>
        `<r:registration aor="${aor}" state="active"><r:contact ${attributes}><r:uri> ${uri} </r:uri></r:contact></r:registration>`,
    );
    const body = `<r:reginfo xmlns:r="urn:ietf:params:xml:ns:reginfo" version="${version}" state="partial">${registrations.join('')}</r:reginfo>`;
    return this.send('NOTIFY', { Event: 'reg', 'Subscription-State': 'active', ...headers }, body, path);
  }
}
