// The evidence of a scenario: its checks and its messages.

export type Verdict = 'PASS' | 'FAIL' | 'INCONC' | 'NOT_APPLICABLE';
export type CheckResult = 'pass' | 'fail' | 'inconclusive' | 'warn' | 'waived';

/** Seconds after the SS's message. A side without a bound is absent, and so is `measured` if nothing came. */
export interface TimingWindow {
  readonly due: number;
  readonly earliest?: number;
  readonly latest?: number;
  readonly measured?: number;
}

export interface CheckRecord {
  readonly id: string;
  /** The number of the procedure step, such as "3", or "C.2/6" within a generic procedure. */
  readonly step: string;
  readonly header?: string;
  /** A requirement broken in the preamble is `inconclusive`. */
  readonly result: CheckResult;
  readonly expected: string;
  readonly actual: string;
  /** Clauses, such as "TS 24.229 5.1.1.4.2"; then IPv6 Ready's own ids, if any. */
  readonly requirements: readonly string[];
  /** Ids in the requirement catalogue. */
  readonly requirementIds: readonly string[];
  /** What the check demands, in plain words. */
  readonly description: string;
  readonly preamble: boolean;
  /** The index in `steps` of the Gherkin step that the check stands under. */
  readonly stepIndex: number;
  /** The `id` of the message that was judged. */
  readonly message?: number;
  readonly timing?: TimingWindow;
  /** The waiver's reason. */
  readonly waiver?: string;
}

export interface MessageRecord {
  readonly id: number;
  /** Seconds of protocol time since the scenario began. */
  readonly time: number;
  readonly from: 'UE' | 'SS' | 'other';
  /** `procedure` belongs to a step. `discarded` is a packet that was no SIP message, or that IPsec refused. */
  readonly role: 'procedure' | 'retransmission' | 'background' | 'discarded';
  /** "REGISTER", "200 OK", or why a packet was discarded. */
  readonly title: string;
  /** The whole message as UTF-8; may be empty when discarded. */
  readonly text: string;
  readonly transport?: 'UDP' | 'TCP';
  /** Address and port. */
  readonly source: string;
  readonly destination: string;
  /** Absent in the clear. */
  readonly saSet?: number;
  /** Absent in the clear and under `ports-only`. */
  readonly spi?: number;
  /** The frame of `wire.pcapng` in which Wireshark shows it, from 1. Of several segments, that is the last. */
  readonly frame?: number;
  readonly step?: string;
  readonly stepIndex?: number;
}
