import type { AkaSettings } from '../auth/aka.js';
import type { IpsecMode } from '../ipsec/path.js';
import type { EncryptionAlgorithm, IntegrityAlgorithm } from '../ipsec/sa-set.js';
import type { About } from './about.js';

export const SECURITY_MECHANISMS = ['ims-aka', 'sip-digest', 'giba'] as const;
export type Security = (typeof SECURITY_MECHANISMS)[number];

/** The ICS items of TS 34.229-2 that Annex A's rows depend on, with their condition in A.1.1; and `nr` and `calls`. */
export const CAPABILITIES = {
  mtsi: 'multimedia telephony (A4)',
  gruu: 'obtains and uses GRUUs (A5)',
  smsip: 'receives SMS over IP (A6)',
  video: 'the video feature tag (A10)',
  'cs2ps-srvcc': 'CS to PS SRVCC (A11)',
  'cs2ps-srvcc-alerting': 'CS to PS SRVCC while alerting (A12)',
  accesstype: 'the accesstype feature tag (A13)',
  wlan: 'attached over WLAN (A16)',
  audio: 'the audio feature tag, on a network that signals voice over PS (A28 with A29 or A30)',
  nr: 'attached to a 5G core network over NR',
  calls: 'the operator can make a call; implied by control.call',
} as const;
export type Capability = keyof typeof CAPABILITIES;

/** The feature tags of the capabilities that a user can switch without touching any other. */
export const SWITCHABLE_TAGS = { smsip: '+g.3gpp.smsip', video: 'video' } as const;
export type Switchable = keyof typeof SWITCHABLE_TAGS;

/** Each SA set takes the next of this many ports above the protected server port. */
export const PROTECTED_CLIENT_PORTS = 8;

export interface Identities {
  readonly domain: string;
  readonly impi: string;
  /** The IMPUs that the UE may register: the ISIM's or the configured ones, or else the one derived from the IMSI. */
  readonly impus: readonly [string, ...string[]];
  /** True without an ISIM: all of the above derive from the IMSI (TS 23.003 13). */
  readonly derived: boolean;
}

export interface UeControlCommands {
  readonly start?: string;
  readonly stop?: string;
  readonly deregister?: string;
  readonly call?: string;
  readonly hangUp?: string;
  readonly capabilityOff?: string;
  readonly capabilityOn?: string;
}

export interface Waiver {
  readonly check: string;
  readonly reason: string;
}

/** A bench file after validation, with its defaults filled in. */
export interface Bench {
  /** The absolute path; absent for the built-in bench of the reference UE. */
  readonly file?: string;
  readonly ss: {
    readonly address: string;
    readonly port: number;
    /** `none` is IMS AKA without a security agreement. */
    readonly ipsec: IpsecMode | 'none';
    readonly transport: 'udp' | 'tcp' | 'auto';
    /** port-s; by default `port` + 2. Each SA set takes the next port above it as its port-c. */
    readonly protectedPort: number;
    /** Pin the algorithms; by default the SS chooses from the UE's offer. */
    readonly alg?: IntegrityAlgorithm;
    readonly ealg?: EncryptionAlgorithm;
    /** What a 401 of Annex A offers; by default `auth`. */
    readonly qop: 'auth' | 'auth-int' | 'auth,auth-int' | 'none';
  };
  readonly ue: {
    readonly security: readonly [Security, ...Security[]];
    /** If given, only this address is the UE. */
    readonly address?: string;
    /** For IMS AKA and SIP Digest. */
    readonly identities: Identities;
    /** For GIBA, which always derives them from the IMSI. Present if the file has an IMSI. */
    readonly imsiIdentities?: Identities;
    readonly aka?: AkaSettings;
    readonly password?: string;
    readonly capabilities: readonly Capability[];
    /** One of `capabilities`, which the user can switch off and on. */
    readonly switchable?: Switchable;
    readonly control: UeControlCommands;
  };
  readonly timing: {
    readonly scale: number;
    readonly tolerance: number;
    readonly early: 'inconclusive' | 'pass' | 'fail';
    /** Real seconds. */
    readonly startup: number;
  };
  readonly waivers: readonly Waiver[];
  readonly about?: About;
}

export function identitiesUnder(security: Security, ue: Bench['ue']): Identities {
  return security === 'giba' ? (ue.imsiIdentities ?? ue.identities) : ue.identities;
}

/** Whether the UE and the SS set up security associations. */
export const hasAgreement = ({ bench, security }: { bench: Bench; security: Security }): boolean =>
  security === 'ims-aka' && bench.ss.ipsec !== 'none';

/** A link that carries no ESP needs no privileges. */
export const ipsecModeOf = ({ ss }: Bench, security: Security): IpsecMode =>
  security === 'ims-aka' && ss.ipsec === 'esp' ? 'esp' : 'ports-only';

/** A waiver of this check says that the UE does not subscribe to the reg event package. */
export const SUBSCRIPTION_CHECK = 'arrival.subscribe';

export const DEFAULT_TOLERANCE = 0.1;

export const waivesSubscription = ({ waivers }: Bench): boolean =>
  waivers.some(({ check }) => check === SUBSCRIPTION_CHECK);
