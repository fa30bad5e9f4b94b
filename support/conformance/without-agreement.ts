// What is not judged under `ss.ipsec: none`, where IMS AKA runs without a security agreement.
import { header } from '../sip/message.js';
import type { CheckInfo, Subject } from './check.js';
import { requirementOf } from './requirements/index.js';
import { PANI } from './rules/access.js';

const CHECKS = /^sa\.|\.(security-(client|verify)(\.[\w-]+)?|(proxy-)?require|(via|contact)\.port)$/;
const CLAUSES = /^(TS 33\.203 7|RFC 3329)\b/;
const TERMS = /security association|\bSAs?\b|\bSPIs?\b|\bprotected\b|Security-(Client|Server|Verify)|sec-agree/i;

export const isAgreementCheck = ({ id }: Pick<CheckInfo, 'id'>): boolean => CHECKS.test(id);

/** A UE owes its access network information only once it can protect it (TS 24.229 5.1.1.2.1). */
export const checkNeedsAgreement = (check: CheckInfo, { message }: Subject): boolean =>
  isAgreementCheck(check) || (check.header === PANI && header(message, PANI) === undefined);

/** Also one that is about the agreement only in part, as no check can then show the whole of it. */
export function requirementNeedsAgreement(id: string): boolean {
  const { clause, text } = requirementOf(id);
  return CLAUSES.test(clause) || TERMS.test(text);
}
