// What a feature may write under "except for" of a message that the SS sends.
import type { ContentRow } from '../conformance/exceptions.js';
import { FeatureError } from '../errors.js';
import { parseAddress } from '../sip/fields.js';
import type { SipMessage } from '../sip/message.js';
import { header } from '../sip/message.js';
import { parseDecimal, splitList } from '../sip/syntax.js';
import { isWellFormedUri } from '../sip/uri.js';
import type { Notification } from './notifier/notifier.js';
import type { Grant } from './registrar/registrar.js';
import type { KeptValues } from './registrar/security-associations.js';
import { KEEPS_SERVER_PORT } from './registrar/security-associations.js';

interface Form {
  readonly wording: string;
  readonly fits: (value: string) => boolean;
}

const NEW = 'new';
const REGISTERED = 'the registered public user identity';
const EMPTY = 'empty';
const KEPT = 'as in the previous 401';

const urisOf = (value: string): string[] => splitList(value, ',').map((item) => parseAddress(item).uri);
const oneOf = (...values: string[]): Form => ({
  wording: values.map((value) => `"${value}"`).join(' or '),
  fits: (value) => values.includes(value),
});
const NUMBER: Form = { wording: 'a number', fits: (value) => /^\d{1,9}$/.test(value) };
const URIS: Form = {
  wording: 'URIs in angle brackets, with commas between them',
  fits: (value) => value.startsWith('<') && urisOf(value).every(isWellFormedUri),
};

/** The SS's default messages that have exceptions, each by "header part". */
export const SS_MESSAGES = {
  NOTIFY: {
    annex: 'A.1.6',
    forms: {
      'Via sent-protocol': oneOf('SIP/2.0/UDP'),
      'CSeq value': NUMBER,
      'Subscription-State substate-value': oneOf('active', 'terminated'),
      'Subscription-State expires': NUMBER,
      'Subscription-State reason': oneOf('deactivated', 'probation', 'rejected', 'timeout', 'giveup', 'noresource'),
      'Message-body version': NUMBER,
    },
  },
  '401 Unauthorized': {
    annex: 'A.1.2',
    forms: {
      'Security-Server spi-c': oneOf(NEW, KEPT),
      'Security-Server spi-s': oneOf(NEW, KEPT),
      'Security-Server port-c': oneOf(NEW, KEPT),
      'Security-Server port-s': oneOf(NEW, KEPT),
      'WWW-Authenticate nonce': oneOf(NEW, 'a new RAND and AUTN'),
    },
  },
  '200 OK': {
    annex: 'A.1.3',
    forms: {
      'Contact expires': NUMBER,
      'Path value': URIS,
      'Service-Route value': URIS,
      'P-Associated-URI value': {
        wording: `${URIS.wording}; "${REGISTERED}"; or "${EMPTY}"`,
        fits: (value) => value === REGISTERED || value === EMPTY || URIS.fits(value),
      },
    },
  },
} as const satisfies Record<string, { annex: string; forms: Record<string, Form> }>;

export type SsMessage = keyof typeof SS_MESSAGES;
export type Contents = ReadonlyMap<string, string>;

export function readContents(message: SsMessage, rows: readonly ContentRow[]): Contents {
  const forms = new Map<string, Form>(Object.entries(SS_MESSAGES[message].forms));
  return new Map(
    rows.map(({ header, part, value }, index) => {
      const key = `${header} ${part}`;
      const form = forms.get(key);
      const line = index + 2;
      if (!form) {
        const known = [...forms.keys()].join(', ');
        throw new FeatureError(`The ${message} has no exception for ${key}, only for: ${known}.`, line);
      }
      if (!form.fits(value)) throw new FeatureError(`${key} cannot be "${value}". Write ${form.wording}.`, line);
      return [key, value];
    }),
  );
}

/** Which UE a body is written for: condition A1 of TS 34.229-1 11.2.4 is the use of GRUUs. */
export type BodyVariant = 'any UE' | 'GRUU' | 'no GRUU';

export const bodyContents = (variant: BodyVariant, xml: string): Contents =>
  new Map([[`Message-body ${variant}`, xml]]);

export const writtenBodyOf = (contents: Contents, usesGruu: boolean): string | undefined =>
  contents.get(`Message-body ${usesGruu ? 'GRUU' : 'no GRUU'}`) ?? contents.get('Message-body any UE');

export function notificationOf(contents: Contents): Notification {
  const state = contents.get('Subscription-State substate-value');
  const parameters = ['reason', 'expires'].flatMap((name) => {
    const value = contents.get(`Subscription-State ${name}`);
    return value === undefined ? [] : `${name}=${value}`;
  });
  return {
    transport: contents.has('Via sent-protocol') ? 'udp' : undefined,
    cseq: parseDecimal(contents.get('CSeq value')),
    version: parseDecimal(contents.get('Message-body version')),
    subscriptionState:
      state !== undefined || parameters.length > 0 ? [state ?? 'active', ...parameters].join(';') : undefined,
  };
}

export function keptValuesOf(contents: Contents): KeptValues {
  const kept = (part: string, name: keyof KeptValues): boolean => {
    const value = contents.get(`Security-Server ${part}`);
    return value === undefined ? KEEPS_SERVER_PORT[name] : value === KEPT;
  };
  return {
    spiC: kept('spi-c', 'spiC'),
    spiS: kept('spi-s', 'spiS'),
    portC: kept('port-c', 'portC'),
    portS: kept('port-s', 'portS'),
  };
}

export function grantOf(contents: Contents, register: SipMessage): Grant {
  const written = contents.get('P-Associated-URI value');
  const associated = written === REGISTERED ? header(register, 'To') : written;
  return {
    seconds: parseDecimal(contents.get('Contact expires')),
    path: contents.get('Path value'),
    serviceRoute: contents.get('Service-Route value'),
    associated: associated === undefined ? undefined : associated === EMPTY ? [] : urisOf(associated),
  };
}
