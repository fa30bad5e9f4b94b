import { describe, expect, it } from 'vitest';
import { renderLadder } from '../../support/reporting/ladder-svg.js';
import { buildLadder } from '../../support/reporting/ladder.js';
import { check, message, scenario } from './records.js';

describe('the ladder', () => {
  it('gives time, direction, transport, SA set and SPI', () => {
    const rows = buildLadder([
      message(),
      message({ from: 'SS', spi: undefined }),
      message({ saSet: undefined, spi: undefined }),
    ]);
    expect(rows.map(({ arrow }) => [arrow.time, arrow.toward, arrow.carriage])).toEqual([
      ['30.000 s', 'SS', 'UDP, SA set 1, SPI 4096 (0x00001000)'],
      ['30.000 s', 'UE', 'UDP, SA set 1, no ESP'],
      ['30.000 s', 'SS', 'UDP, unprotected'],
    ]);
  });

  it('folds retransmissions, but never one that was judged', () => {
    const messages = [3, 4, 5, 6].map((id) => message({ id, role: 'retransmission' }));
    const rows = buildLadder(messages, [check({ message: 6, result: 'fail' })]);
    expect(rows.map(({ arrow, result }) => [arrow.label, result])).toEqual([
      ['REGISTER (retransmission) ×3', undefined],
      ['REGISTER (retransmission)', 'fail'],
    ]);
  });

  it('shows a message that never came at its step', () => {
    const missing = check({ result: 'fail', message: undefined, step: '2', stepIndex: 0 });
    expect(buildLadder(scenario().messages, [missing]).map(({ step }) => step)).toEqual(['C.2/4', '2', '3']);
  });

  it('shows a silence that held, and one window for the two checks of its edges', () => {
    const timing = { due: 30, earliest: 27, latest: 33, measured: 20 };
    const silence = check({ message: undefined, actual: 'no REGISTER for 60 s' });
    const { source } = renderLadder(
      scenario({ checks: [check({ timing }), check({ timing, result: 'inconclusive' }), silence] }),
    );
    expect(source.match(/>[A-Z]+: [^<]*/g).slice(2)).toEqual([
      '>INCONCLUSIVE: Security-Client',
      '>PASSED: no REGISTER for 60 s',
    ]);
    expect(source.match(/<circle/g)).toHaveLength(1);
  });

  it('marks only the failing message, with the window beside the measured time', () => {
    const late = check({ result: 'fail', timing: { due: 30, earliest: 27, latest: 33, measured: 45 } });
    const { source } = renderLadder(scenario({ checks: [late, check({ message: 1 })] }));
    expect(source.match(/<rect class="\w+"/g)).toEqual(['<rect class="fail"']);
    expect(source).toContain('measured 45 s; due at 30 s, window 27 s to 33 s');
  });
});
