import type { DataTable } from '@cucumber/cucumber';
import type { Security } from '../support/bench/bench.js';
import type { CheckInfo } from '../support/conformance/check.js';
import { contentTable } from '../support/conformance/tables/index.js';
import type { MessageKind } from '../support/conformance/tables/index.js';
import type { IntegrityAlgorithm } from '../support/ipsec/sa-set.js';
import { given, when } from '../support/runner/phrases.js';
import type { WrittenStep } from '../support/runner/phrases.js';
import type { ScenarioRun } from '../support/runner/scenario-run.js';
import { IPV6_READY_PHRASE } from '../support/runner/suite.js';
import { readContents, SS_MESSAGES } from '../support/simulator/contents.js';
import type { SsMessage } from '../support/simulator/contents.js';
import { runGenericProcedure } from '../support/simulator/procedures/generic.js';
import type { Extent } from '../support/simulator/procedures/generic.js';
import { contentRows } from './tables.js';

const ONLY_IF = 'The scenario applies only if the bench file';

given(
  'the UE is switched off, and will register with {security}',
  { meaning: `${ONLY_IF} lists this mechanism: IMS security, SIP Digest or GIBA.` },
  ({ conditions }, security: Security) => conditions.needSecurity(security),
);

given('the UE uses GRUUs', { meaning: `${ONLY_IF} lists the capability gruu.` }, ({ conditions }) =>
  conditions.needCapability('gruu', true),
);

given('the UE does not use GRUUs', { meaning: `${ONLY_IF} does not list the capability gruu.` }, ({ conditions }) =>
  conditions.needCapability('gruu', false),
);

given('the UE is attached over WLAN', { meaning: `${ONLY_IF} lists the capability wlan.` }, ({ conditions }) =>
  conditions.needCapability('wlan', true),
);

given(
  'the UE has an IPv6 address, from a router advertisement or from DHCPv6',
  { meaning: `${ONLY_IF} gives the SS an IPv6 address. How the UE got its own is not checked.` },
  ({ conditions }) => conditions.needIpv6(),
);

given('the security associations use real ESP', { meaning: `${ONLY_IF} does not say ports-only.` }, ({ conditions }) =>
  conditions.needEsp(),
);

given(
  'the SS prefers the integrity algorithm {algorithm}',
  { meaning: 'The SS puts HMAC-MD5-96 or HMAC-SHA-1-96 first in its offer. If the UE lacks it, the result is INCONC.' },
  ({ conditions }, alg: IntegrityAlgorithm) => conditions.needAlgorithm(alg),
);

given(
  IPV6_READY_PHRASE,
  { meaning: 'The SS sends the messages of that suite, and judges by its observable results instead of Annex A.' },
  ({ conditions }) => (conditions.profile = 'ipv6-ready'),
);

const tablesOf =
  (...kinds: MessageKind[]) =>
  ({ profile }: WrittenStep): CheckInfo[] => [...new Set(kinds.flatMap((kind) => contentTable(profile, kind)))];
const ALL_TABLES = tablesOf('REGISTER', 'SUBSCRIBE', '200 OK');

async function register(scenario: ScenarioRun, security: Security, extent: Extent): Promise<void> {
  scenario.conditions.needSecurity(security);
  await runGenericProcedure(await scenario.trial(), extent);
}

const REGISTERED = 'the UE has registered with {security} by the generic procedure of Annex {annex}';

given(
  REGISTERED,
  {
    meaning:
      'The UE is switched on, registers for 600000 seconds, subscribes and answers the first NOTIFY. The annex is C.2 for IMS security, C.2a for GIBA and C.2b for SIP Digest. A fault here makes the result INCONC.',
    checks: ALL_TABLES,
  },
  (scenario, security: Security, annex: string) => register(scenario, security, { annex }),
);

given(
  `${REGISTERED}, for {number} seconds`,
  {
    meaning: 'The UE goes through the whole generic procedure, and the SS grants it only this time.',
    checks: ALL_TABLES,
  },
  (scenario, security: Security, annex: string, seconds: number) => register(scenario, security, { annex, seconds }),
);

given(
  `${REGISTERED} up to its step {number}`,
  { meaning: 'The UE is switched on, and the generic procedure stops after this step.', checks: tablesOf('REGISTER') },
  (scenario, security: Security, annex: string, to: number) => register(scenario, security, { annex, to }),
);

given(
  `${REGISTERED} up to its step {number}, for {number} seconds`,
  {
    meaning:
      'The generic procedure stops after this step, and the SS grants only this time. A later SUBSCRIBE is served.',
    checks: tablesOf('REGISTER'),
  },
  (scenario, security: Security, annex: string, to: number, seconds: number) =>
    register(scenario, security, { annex, to, seconds }),
);

given(
  'the registration lasts for at least {number} seconds',
  { meaning: 'If the SS has granted less in an earlier step, the result is INCONC.' },
  async (scenario, seconds: number) => {
    const granted = (await scenario.trial()).ss.registrar.binding?.seconds ?? 0;
    if (granted < seconds) throw new Error(`The registration lasts for only ${granted} seconds.`);
  },
);

when(
  'the SS and the UE go on with Annex {annex} from its step {number}',
  {
    meaning: 'The rest of the generic procedure follows, and its messages are judged as part of the test.',
    checks: tablesOf('SUBSCRIBE', '200 OK'),
  },
  (trial, annex: string, from: number) => runGenericProcedure(trial, { annex, from }),
);

given(
  'the {sent} of step {step} will follow default message {word}, except for:',
  {
    meaning:
      'The table gives the specific contents of a message that the SS sends: a NOTIFY (A.1.6), a 401 Unauthorized (A.1.2) or a 200 OK for REGISTER (A.1.3).',
  },
  (scenario, message: SsMessage, step: string, annex: string, table: DataTable) => {
    const own = SS_MESSAGES[message].annex;
    if (annex !== own) throw new Error(`The default ${message} is ${own}, not ${annex}.`);
    const contents = readContents(message, contentRows(table.raw()));
    scenario.prepare((trial) => trial.specify(message, step, contents));
  },
);
