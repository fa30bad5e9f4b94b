import type { Behaviour } from '../behaviour.js';

/** What the suite must say of a fault in one test case. */
export interface Expectation {
  readonly case: string;
  /** Part of the scenario's name. Without it, every scenario of the case. */
  readonly scenario?: string;
  readonly verdict: 'PASS' | 'FAIL' | 'INCONC';
  /** Exactly the checks that do not pass. */
  readonly checks: readonly string[];
}

/** One way for the reference UE to go wrong. */
export interface Fault extends Expectation {
  readonly name: string;
  readonly description: string;
  /** Further cases that show it. */
  readonly elsewhere: readonly Expectation[];
  /** With fresh state for each scenario. */
  behaviour(): Behaviour;
}

export function fault(
  name: string,
  description: string,
  behaviour: Behaviour | (() => Behaviour),
  first: Expectation,
  ...elsewhere: Expectation[]
): Fault {
  return {
    name,
    description,
    ...first,
    elsewhere,
    behaviour: typeof behaviour === 'function' ? behaviour : () => behaviour,
  };
}

/** A case, or a case and part of a scenario's name. */
export type Where = string | readonly [string, string];

const expecting =
  (verdict: Expectation['verdict']) =>
  (where: Where, ...checks: string[]): Expectation =>
    typeof where === 'string'
      ? { case: where, verdict, checks }
      : { case: where[0], scenario: where[1], verdict, checks };

export const fails = expecting('FAIL');
export const inconclusive = expecting('INCONC');
/** For a broken SHOULD. */
export const warns = expecting('PASS');

/** In both variants of the IPv6 Ready case with this number. */
export const inBoth = (expect: typeof fails, number: number, ...checks: string[]): [Expectation, Expectation] => [
  expect(`UE-RG-B-${number}-AKA`, ...checks),
  expect(`UE-RG-B-${number}-DIP`, ...checks),
];

export const V6 = 'UE-RG-B-3-AKA';
export const INITIAL: Where = ['8.1', 'SHA-1'];
export const AKA_REJECTED: Where = ['11.1', 'IMS security'];
export const GIBA_REFRESH: Where = ['OWN-9', 'GIBA'];
export const NO_MORE_ANSWERS: Where = ['OWN-3', 'no longer answers'];
