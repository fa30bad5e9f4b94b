// Rules on what the Contact of a REGISTER says that the UE can do.
import { boundContacts } from '../../sip/fields.js';
import { unquote } from '../../sip/syntax.js';
import type { Rule, Subject } from '../check.js';
import type { Finding } from '../finding.js';
import { equal, matches, satisfies } from '../finding.js';

/** A UE may spread its features over several contacts, so one that has the tag is enough. */
function tagRule(
  tag: string,
  description: string,
  judge: (value: string | undefined, subject: Subject) => Finding,
): Rule {
  return {
    header: 'Contact',
    description,
    judge: (subject) => {
      const values = boundContacts(subject.message).flatMap(({ parameters }) => parameters.get(tag) ?? []);
      const findings = values.map((value) => judge(value, subject));
      return findings.find(({ outcome }) => outcome === 'holds') ?? findings[0] ?? judge(undefined, subject);
    },
  };
}

export const featureTag = (tag: string): Rule =>
  tagRule(tag, `Contact has the feature tag ${tag}.`, (value) => {
    // RFC 3840 9: a bare tag means "TRUE".
    const holds = value !== undefined && /^(true)?$/i.test(unquote(value));
    return satisfies(tag, value ? `${tag}=${value}` : value === '' ? tag : undefined, holds);
  });

const MMTEL = 'urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel';

export const mmtelIcsi = tagRule(
  '+g.3gpp.icsi-ref',
  'Contact lists multimedia telephony in +g.3gpp.icsi-ref.',
  (value) => {
    const listed = unquote(value ?? '').toLowerCase();
    const holds = listed.split(',').some((icsi) => icsi.trim() === MMTEL.toLowerCase());
    return satisfies(`a list with ${MMTEL}`, value, holds);
  },
);

export const instanceId = tagRule(
  '+sip.instance',
  'Contact has +sip.instance: the IMEI as a URN without parameters, or on fixed access any URN.',
  // A fixed device has no IMEI, and names itself by a UUID (TS 23.003 13.8).
  (value, { security }) =>
    security === 'sip-digest'
      ? matches('+sip.instance="<urn:...>"', value, /^"<urn:[^\s<>"]+>"$/i)
      : matches('+sip.instance="<urn:gsma:imei:NNNNNNNN-NNNNNN-N>"', value, /^"<urn:gsma:imei:\d{8}-\d{6}-\d>"$/i),
);

export const accessType = tagRule(
  '+g.3gpp.accesstype',
  'Contact has +g.3gpp.accesstype: "wlan1" over WLAN, and otherwise "cellular2".',
  (value, { ue }) => equal(value?.toLowerCase(), ue.capabilities.includes('wlan') ? '"wlan1"' : '"cellular2"'),
);
