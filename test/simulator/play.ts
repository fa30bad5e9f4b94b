import { expect } from 'vitest';
import { runFeature, runScenario, tripped } from '../support/run.js';
import { Handset } from './handset.js';

export const hex = (text) => Buffer.from(text, 'hex');

const SCENARIOS = {
  '11.1': ['11.1', 'IMS security'],
  '11.1 GIBA': ['11.1', 'GIBA'],
  '11.2': ['11.2', 'without GRUU'],
  '11.2 GRUU': ['11.2', 'with GRUU'],
  'H.11.2': ['H.11.2', 'without GRUU'],
};

/**
 * Runs a scenario, or the text of a feature, against a Handset that follows `script`. `ss`, `ue`, `aka` and `timing`
 * override those parts of the bench; `handset` overrides properties of the Handset.
 */
export async function play(scenario, script, { ss, ue, aka, timing, handset, ...simulation } = {}) {
  const [caseId, name] = SCENARIOS[scenario] ?? [scenario];
  const capabilities = scenario.endsWith('GRUU') ? ['gruu'] : [];
  const outcome = { finished: false };
  const options = {
    name,
    bench: (bench) => ({
      ...bench,
      ss: { ...bench.ss, ...ss },
      ue: { ...bench.ue, capabilities, ...ue, aka: { ...bench.ue.aka, ...aka } },
      timing: { ...bench.timing, ...timing },
    }),
    ue(parts) {
      const own = (outcome.ue = Object.assign(new Handset(parts), handset));
      const start = async () => {
        await parts.link.listen(own.port);
        script(own).then(
          () => (outcome.finished = true),
          (error) => (outcome.error = error),
        );
      };
      return { start, deregister: () => undefined, stop: () => undefined };
    },
    ...simulation,
  };
  const record = await (scenario.includes('\n') ? runFeature(scenario, options) : runScenario(caseId, options));
  if (outcome.error) throw outcome.error;
  return { record, ...outcome };
}

/** 11.2 and H.11.2, as a conformant UE plays them. */
export async function conformant(ue) {
  await ue.attach();
  await ue.reauthenticate();
}

/** Likewise 11.1. */
export async function rejected(ue) {
  await ue.attach();
  await ue.notified();
}

export function expectPass(record) {
  expect([record.verdict, record.reason, tripped(record)]).toEqual(['PASS', '', []]);
}

/** The message of a step, from the log. The SS's last one never reaches the handset, as the scenario ends with it. */
export const messageOf = (record, step) => record.messages.find((message) => message.step === step);

export const statusOf = ({ text }) => Number(text.split(' ')[1]);

/** A second Handset on the simulated network. */
export async function deviceAt(ue, address, identities = ue.settings.identities) {
  const link = ue.network.link(address, { ipsec: 'esp' });
  await link.listen(5060);
  return new Handset({ ...ue, link, settings: { ...ue.settings, identities } });
}

/** Milenage test set 1 of TS 35.207, whose K and OPc the reference bench has. */
export const SET_1 = { rand: hex('23553cbe9637a89d218ae64dae47bf35'), sqn: hex('ff9bb4d0b607'), amf: hex('b9b9') };
export const SET_1_NONCE = 'I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M=';
export const DOMAIN = 'ims.mnc001.mcc001.3gppnetwork.org';
export const IMSI_IDENTITY = `sip:001010123456789@${DOMAIN}`;
