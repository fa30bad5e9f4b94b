// What the SS is plugged into; and the simulated network with the reference UE.
import type { Bench, Security } from '../../bench/bench.js';
import { ipsecModeOf } from '../../bench/bench.js';
import type { SecretMask } from '../../bench/secrets.js';
import type { Profile } from '../../conformance/check.js';
import { Capture } from '../../network/capture/capture.js';
import type { Clock } from '../../network/clock.js';
import type { Link } from '../../network/link.js';
import { SimulatedClock } from '../../network/simulated/clock.js';
import { SimulatedNetwork } from '../../network/simulated/network.js';
import { ReferenceUe, ueSettingsOf } from '../../reference-ue/index.js';
import type { UpperTester } from '../../simulator/procedures/tester.js';
import type { Simulation } from './run-context.js';

export interface Testbed {
  readonly clock: Clock;
  readonly link: Link;
  readonly capture: Capture;
  readonly ue: UpperTester;
  /** Switches the UE off, if it was switched on, and closes the link. Resolves to notes. */
  close(): Promise<string[]>;
}

export interface TestbedOptions {
  readonly bench: Bench;
  readonly security: Security;
  /** What the UE is started for, if that is not what the network has. */
  readonly ueSecurity?: Security;
  readonly profile: Profile;
  readonly mask: SecretMask;
  /** Ends the scenario from outside a step. */
  readonly abort: (reason: Error) => void;
}

export function simulatedTestbed(
  { bench, security, ueSecurity = security, profile, mask }: TestbedOptions,
  simulation: Simulation = {},
): Testbed {
  const clock = new SimulatedClock();
  const capture = new Capture(clock, { mask: (bytes) => mask.bytes(bytes) });
  const network = new SimulatedNetwork(clock, simulation.conditions);
  const ipsec = ipsecModeOf(bench, security);
  const link = network.link(bench.ss.address, { ipsec, capture });
  const ueLink = network.link(bench.ue.address ?? '192.0.2.2', { ipsec });
  // IPv6 Ready's messages all use UDP, and some of its observable results apply only there.
  const asExamples = { transport: 'UDP', hidesAccessAtFirst: true } as const;
  const settings = { ...ueSettingsOf(bench, ueSecurity), ...(profile === 'ipv6-ready' && asExamples) };
  const ue =
    simulation.ue?.({ link: ueLink, clock, settings, network }) ??
    new ReferenceUe(ueLink, clock, settings, simulation.behaviour ?? simulation.fault?.behaviour());
  return {
    clock,
    link,
    capture,
    ue: {
      deregistersByHand: false,
      switchOn: () => ue.start(),
      deregister: () => ue.deregister(),
      call: (callee) => ue.call(callee),
      hangUp: () => ue.hangUp(),
      switchCapability: (on) => ue.switchCapability(on),
      found: (address) => capture.focus(address),
    },
    close: async () => {
      ue.stop();
      await Promise.all([ueLink.close(), link.close()]);
      return [];
    },
  };
}
