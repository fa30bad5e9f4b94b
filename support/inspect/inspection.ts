// What `inspect` finds. `--json` prints this as it is.
import type { Security } from '../bench/bench.js';
import type { Profile } from '../conformance/check.js';
import type { CheckResult, MessageRecord, TimingWindow } from '../conformance/record.js';
import type { RegisterPurpose } from '../registration/history.js';

export type InspectedResult = Exclude<CheckResult, 'inconclusive'> | 'not-judged';

export interface InspectedCheck {
  readonly id: string;
  /** The `id` of the message that was judged, or else of the one that called for a message which never came. */
  readonly message: number;
  readonly header?: string;
  readonly result: InspectedResult;
  readonly expected: string;
  /** For a row that is not judged, the reason. */
  readonly actual: string;
  readonly requirements: readonly string[];
  /** Their ids in the catalogue. */
  readonly requirementIds: readonly string[];
  readonly waiver?: string;
  /** Of a row on what the UE did over time: the `id` of the network's message that called for it. */
  readonly cause?: number;
  readonly timing?: TimingWindow;
}

export interface InspectedMessage extends Pick<MessageRecord, 'id' | 'title' | 'transport' | 'saSet' | 'spi'> {
  /** The frame that completed it. This and the endpoints are absent for text. */
  readonly frame?: number;
  /** In a text, the line where it begins. */
  readonly line?: number;
  /** Seconds since the first frame. */
  readonly time?: number;
  readonly source?: string;
  readonly destination?: string;
  readonly from: 'UE' | 'network';
  readonly role: 'judged' | 'context' | 'retransmission' | 'unread';
  /** More than one if the file leaves a choice. */
  readonly security?: readonly Security[];
  readonly purpose?: readonly RegisterPurpose[];
}

export interface InspectedUe {
  readonly address?: string;
  readonly identity?: string;
  readonly userAgent?: string;
  /** Whether the bench file was taken to describe this UE. */
  readonly bench: boolean;
  readonly messages: readonly InspectedMessage[];
  readonly checks: readonly InspectedCheck[];
}

export interface Inspection {
  readonly formatVersion: 1;
  readonly input: 'text' | 'capture';
  readonly profile: Profile;
  /** `timing.scale` of the run that made the capture. The times in checks are scaled by it; those of messages are not. */
  readonly scale?: number;
  readonly summary: Readonly<Record<InspectedResult, number>>;
  readonly warnings: readonly string[];
  /** SIP messages that no UE sent or received. */
  readonly otherMessages: number;
  readonly ues: readonly InspectedUe[];
}
