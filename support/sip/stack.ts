import { messageOf } from '../errors.js';
import type { Discard, Path } from '../ipsec/path.js';
import type { Clock } from '../network/clock.js';
import type { Arrival, Connection, Link } from '../network/link.js';
import { ClientTransaction } from './client-transaction.js';
import { Framer } from './framer.js';
import { ackOf, FinalResponses } from './invite.js';
import type { SipMessage } from './message.js';
import type { Refusal } from './parser.js';
import { parseMessage } from './parser.js';
import { ServerTransactions } from './server-transactions.js';
import type { SipTimers } from './timers.js';
import { transactionTimeout } from './timers.js';
import type { Traffic } from './traffic.js';

const KEPT_CLIENT_TRANSACTIONS = 64;

export interface StackUser {
  /** A new request. The user calls `serve` to give it a transaction; otherwise it is answered without state. */
  request(request: Traffic): void;
  /** Every message in either direction, before anything else hears of it. */
  observed?(traffic: Traffic, retransmission: boolean): void;
  refused?(arrival: Arrival, refusal: Refusal): void;
  discarded?(discard: Discard): void;
}

/** One way to send a request. */
export interface Attempt {
  readonly bytes: Buffer;
  readonly path: Path;
  /** The same bytes, if they have been parsed already. */
  readonly message?: SipMessage;
}

/** The transport and transaction layers over one link. */
export class SipStack {
  readonly #framers = new WeakMap<Connection, Framer>();
  readonly #servers: ServerTransactions;
  readonly #finals: FinalResponses;
  /** The ACK that each copy of the final response to an INVITE gets. */
  readonly #acks = new WeakMap<ClientTransaction, Attempt>();
  /** Newest first. Completed ones stay, to absorb repeated responses. */
  readonly #clients: ClientTransaction[] = [];
  #unfinished: { readonly arrival: Arrival; readonly framer: Framer }[] = [];
  readonly #link: Link;
  readonly #clock: Clock;
  readonly #user: StackUser;

  constructor(
    link: Link,
    clock: Clock,
    readonly timers: SipTimers,
    user: StackUser,
  ) {
    this.#link = link;
    this.#clock = clock;
    this.#user = user;
    this.#servers = new ServerTransactions(clock, timers.j ?? transactionTimeout(timers));
    this.#finals = new FinalResponses(clock, timers);
    link.attach({ received: (arrival) => this.#receive(arrival), discarded: (discard) => user.discarded?.(discard) });
  }

  serve(request: Traffic): void {
    this.#servers.open(request);
  }

  respond(request: Traffic, bytes: Buffer, path: Path, message?: SipMessage): Promise<Traffic> {
    const status = Number(bytes.toString('latin1', 'SIP/2.0 '.length, 'SIP/2.0 200'.length));
    const final = !(status < 200);
    if (this.#servers.responded(request, bytes, path, final) && final && request.message.method === 'INVITE')
      this.#finals.sent(request, status, () => this.#sendAgain({ bytes, path }));
    return this.#send({ bytes, path, message }, false);
  }

  /**
   * Uses the first attempt that can be sent. Retransmissions go round it and the later attempts over UDP.
   * A peer may close its connection just as the request leaves, so the request then goes once more, on a new one.
   */
  async request(attempts: readonly Attempt[]): Promise<ClientTransaction> {
    const failures: string[] = [];
    for (const [index, attempt] of attempts.entries()) {
      let onEnded: (() => void) | undefined;
      const ended = new Promise<void>((resolve) => (onEnded = resolve));
      const sent = await this.#send(attempt, false, onEnded).catch(
        (error: unknown) => void failures.push(messageOf(error)),
      );
      if (!sent) continue;
      const round = attempts.slice(index).filter(({ path }) => path.transport === 'UDP');
      let count = 0;
      const transaction = new ClientTransaction(sent, this.#clock, this.timers, () => {
        this.#sendAgain(round[++count % round.length] ?? attempt);
      });
      void ended.then(() => this.#reconnect(transaction, attempts.slice(index)));
      this.#clients.unshift(transaction);
      for (const old of this.#clients.splice(KEPT_CLIENT_TRANSACTIONS)) old.terminate();
      return transaction;
    }
    throw new Error(failures.join('; '));
  }

  /** For a 2xx, whose ACK is a request within the dialog. The stack itself acknowledges any other final response. */
  acknowledge(invite: ClientTransaction, ack: Attempt): Promise<Traffic> {
    this.#acks.set(invite, ack);
    return this.#send(ack, false);
  }

  /** The starts of messages that have stalled on a TCP connection. */
  unfinished(): Arrival[] {
    return this.#unfinished
      .map(({ arrival, framer }) => ({ ...arrival, bytes: framer.pending }))
      .filter(({ bytes }) => bytes.length > 0);
  }

  close(): void {
    this.#finals.close();
    for (const transaction of this.#clients) transaction.terminate();
  }

  async #send(
    { bytes, path, message: parsed }: Attempt,
    retransmission: boolean,
    onEnded?: () => void,
  ): Promise<Traffic> {
    const passage = await this.#link.send(bytes, path, onEnded);
    const message = parsed ?? parseMessage(bytes);
    if ('refused' in message) throw new Error(`the message to be sent is ${message.refused}`);
    const traffic: Traffic = { ...passage, message, direction: 'out' };
    this.#user.observed?.(traffic, retransmission);
    return traffic;
  }

  // Only over TCP, which the Via of the first transmission names.
  async #reconnect(transaction: ClientTransaction, attempts: readonly Attempt[]): Promise<void> {
    for (const attempt of attempts.filter(({ path }) => path.transport === 'TCP')) {
      if (!transaction.pending || (await this.#send(attempt, true).catch(() => undefined))) return;
    }
  }

  // A copy that cannot be sent is as good as lost, and the transaction's timers deal with that.
  #sendAgain(attempt: Attempt): void {
    this.#send(attempt, true).catch(() => undefined);
  }

  #receive(arrival: Arrival): void {
    const { connection, bytes, path } = arrival;
    for (const frame of connection ? this.#frame(arrival, connection) : [parseMessage(bytes)]) {
      if (!('refused' in frame)) {
        this.#dispatch(frame, arrival);
        continue;
      }
      this.#user.refused?.(arrival, frame);
      if (frame.refused === 'oversize') connection?.abort();
      // RFC 5626 4.4.1
      if (frame.refused === 'keep-alive' && connection)
        this.#link.send(Buffer.from('\r\n'), path).catch(() => undefined);
    }
  }

  #frame(arrival: Arrival, connection: Connection): (SipMessage | Refusal)[] {
    const framer = this.#framers.get(connection) ?? new Framer();
    this.#framers.set(connection, framer);
    const frames = framer.push(arrival.bytes);
    this.#unfinished = this.#unfinished.filter((entry) => entry.framer !== framer).slice(-255);
    if (framer.pending.length > 0) this.#unfinished.push({ arrival, framer });
    return frames;
  }

  #dispatch(message: SipMessage, { time, path, spi, unchecked }: Arrival): void {
    const traffic: Traffic = { message, time, path, spi, unchecked, direction: 'in' };
    if (message.method === undefined) {
      const transaction =
        this.#clients.find((client) => client.hasBranchOf(message)) ??
        this.#clients.find((client) => client.hasSequenceOf(message));
      this.#user.observed?.(traffic, transaction?.completed ?? false);
      if (transaction?.isInvite) this.#acknowledgeFinal(transaction, message);
      transaction?.receive(traffic);
      return;
    }
    const transaction = this.#servers.find(traffic);
    this.#user.observed?.(traffic, transaction !== undefined);
    if (message.method === 'ACK' && this.#finals.absorbs(traffic)) return;
    if (!transaction) this.#user.request(traffic);
    else if (transaction.response) this.#sendAgain(transaction.response);
  }

  #acknowledgeFinal(transaction: ClientTransaction, response: SipMessage): void {
    const [{ status = 0 }, { message, path }] = [response, transaction.request];
    const ack = this.#acks.get(transaction);
    if (ack && status >= 200) this.#sendAgain(ack);
    else if (status >= 300)
      this.acknowledge(transaction, { bytes: ackOf(message, response), path }).catch(() => undefined);
  }
}
