import { PROTECTED_CLIENT_PORTS, type Bench } from '../bench/bench.js';
import { UsageError } from '../errors.js';
import type { IpsecMode } from '../ipsec/path.js';
import { RealClock } from '../network/host/clock.js';
import { openHostLink } from '../network/host/link.js';
import type { Link } from '../network/link.js';

/** Tries what a run would do with the machine, and sends nothing. Resolves to the exit status. */
export async function doctor(bench: Bench, print: (line: string) => void): Promise<number> {
  const { address, port, protectedPort, ipsec } = bench.ss;
  const aka = bench.ue.security.includes('ims-aka') && ipsec !== 'none';
  let problems = 0;

  const report = (state: 'ok' | 'PROBLEM' | 'skipped', text: string): void => print(`${state.padEnd(9)}${text}`);
  const check = async (item: string, mode: IpsecMode, use?: (link: Link) => Promise<unknown>): Promise<boolean> => {
    let link: Link | undefined;
    try {
      link = await openHostLink({ address, ipsec: mode, clock: new RealClock() });
      await use?.(link);
      report('ok', item);
      return true;
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      problems++;
      report('PROBLEM', `${item}: ${error.message}`);
      return false;
    } finally {
      await link?.close();
    }
  };
  const checkPort = (number: number, role: string): Promise<boolean> =>
    check(`Port ${number}, UDP and TCP (${role})`, 'ports-only', (link) => link.listen(number));

  if (await check(`Address ${address} (ss.address)`, 'ports-only')) {
    await checkPort(port, 'ss.port');
    if (aka) {
      await checkPort(protectedPort, 'ss.protectedPort');
      const last = protectedPort + PROTECTED_CLIENT_PORTS;
      for (let portC = protectedPort + 1; portC <= last; portC++) await checkPort(portC, 'follows ss.protectedPort');
    }
    if (aka && ipsec === 'esp') await check('ESP: privileges, raw socket and TUN device', 'esp');
    else report('skipped', 'ESP: this bench does not use it, so it needs no privileges and no TUN device');
  } else {
    report('skipped', 'Ports and ESP: they need the address');
  }
  print(
    problems === 0
      ? 'This machine is ready for the bench.'
      : `${problems} ${problems === 1 ? 'problem' : 'problems'} to mend.`,
  );
  return problems === 0 ? 0 : 2;
}
