// The points at which a fault or a test may change what the reference UE does.
import type { OpenedChallenge } from '../auth/aka.js';
import type { DigestInput } from '../auth/digest.js';
import type { Path } from '../ipsec/path.js';
import type { SaParameters, SaSet } from '../ipsec/sa-set.js';
import type { Draft } from '../sip/draft.js';
import type { SipMessage } from '../sip/message.js';
import type { Traffic } from '../sip/traffic.js';
import type { Recovery } from './recovery.js';
import type { ContactState } from './reginfo.js';
import type { UeSettings } from './settings.js';

/** An `answer` holds credentials for a challenge; a `refusal` turns one down. */
export type RegisterOccasion = 'initial' | 'answer' | 'refusal' | 'refresh' | 'deregistration';
export type Occasion = RegisterOccasion | 'subscribe' | 'invite' | 'ack' | 'bye' | 'notify-response' | 'other-response';

export interface Outgoing {
  readonly occasion: Occasion;
  readonly draft: Draft;
  readonly path: Path;
  /** The way to the unprotected port of the P-CSCF, by the same transport. */
  readonly clearPath: Path;
  /** The SA set of the last successful authentication. */
  readonly established?: SaSet;
  /** Of a request, the last one with the same method. */
  readonly previous?: SipMessage;
  /** Of a response, its request. */
  readonly request?: SipMessage;
}

export type Wait = 'refresh' | 'resubscription' | 'shortened' | 'retry-after' | 'sa-deletion' | 'response';

/** Why a call has to end. Timer F is that of a refresh. */
export type CallEnd = 'hang-up' | 'deregistration' | 'rejected' | 'deactivated' | 'timer-f';
export type Release = 'bye' | 'silently' | 'never';

/** What a UE may do of its own accord. */
export interface Controls {
  /** Forgets the registration, and begins a new one. */
  readonly restart: () => void;
  /** Outside any transaction. */
  readonly send: (bytes: Buffer, path: Path) => void;
  readonly after: (milliseconds: number, action: () => void) => void;
}

/** Each hook receives what a conformant UE would use, and returns what this one uses. */
export interface Behaviour {
  readonly settings?: (settings: UeSettings) => UeSettings;
  /** Undefined withholds the message. A request passes once for each transport that it may take. */
  readonly outgoing?: (outgoing: Outgoing) => Outgoing | undefined;
  readonly bytes?: (bytes: Buffer, outgoing: Outgoing) => Buffer;
  readonly challenge?: (opened: OpenedChallenge) => OpenedChallenge;
  readonly digest?: (input: DigestInput) => DigestInput;
  readonly offer?: (fresh: SaParameters, last: SaParameters | undefined, occasion: RegisterOccasion) => SaParameters;
  readonly saSet?: (saSet: SaSet) => SaSet;
  readonly contacts?: (contacts: readonly ContactState[]) => readonly ContactState[];
  /** In milliseconds; Infinity is never. */
  readonly wait?: (milliseconds: number, reason: Wait) => number;
  readonly release?: (release: Release, cause: CallEnd) => Release;
  /** `response` is what has failed a registration procedure; undefined after Timer F. */
  readonly recovery?: (recovery: Recovery, response: SipMessage | undefined) => Recovery;
  /** How many in a row the UE responds to (TS 24.229 5.1.1.5.12). */
  readonly mostInvalidChallenges?: number;
  /** Whether the UE gives up a registration whose 200 OK has a wrong rspauth. */
  readonly checksRspauth?: boolean;
  /** Whether the old SA set outlives the 200 OK over the new one. */
  readonly keepsOldSas?: boolean;
  /** Hears every message, in either direction. */
  readonly observed?: (traffic: Traffic, retransmission: boolean, controls: Controls) => void;
  /** Hears why the UE gave up or dropped something. */
  readonly remark?: (text: string) => void;
}

const same = <T>(value: T): T => value;
const nothing = (): void => undefined;

export const CONFORMANT: Required<Behaviour> = {
  settings: same,
  outgoing: same,
  bytes: same,
  challenge: same,
  digest: same,
  offer: same,
  saSet: same,
  contacts: same,
  wait: same,
  release: same,
  recovery: same,
  mostInvalidChallenges: 2,
  checksRspauth: true,
  keepsOldSas: true,
  observed: nothing,
  remark: nothing,
};
