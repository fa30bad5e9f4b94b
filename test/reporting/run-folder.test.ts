import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { UsageError } from '../../support/errors.js';
import { readRunFolder } from '../../support/results/read-folder.js';
import { createRunFolder, saveScenario } from '../../support/results/run-folder.js';
import { read, RUN, savedRun, scenario, scratchFolder } from './records.js';

describe('createRunFolder', () => {
  it('gives runs of the same second different folders under reports/', () => {
    const before = process.cwd();
    process.chdir(scratchFolder());
    onTestFinished(() => process.chdir(before));
    const folders = [1, 2, 3].map(() => createRunFolder(undefined, RUN));
    expect(new Set(folders).size).toBe(3);
    expect(folders.map((folder) => dirname(folder))).toEqual(Array(3).fill(join(process.cwd(), 'reports')));
  });

  it('accepts a folder with unrelated files and leaves them', () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'bench.yaml'), 'mine');
    expect(createRunFolder(folder, RUN)).toBe(folder);
    expect(read(folder, 'bench.yaml')).toBe('mine');
  });

  it.each(['run.json', 'verdicts.json', 'junit.xml', 'allure-results'])('refuses a folder that holds %s', (name) => {
    const folder = scratchFolder();
    writeFileSync(join(folder, name), 'earlier');
    expect(() => createRunFolder(folder, RUN)).toThrow(/already holds.*--out/);
    expect(readdirSync(folder)).toEqual([name]);
    expect(read(folder, name)).toBe('earlier');
  });

  it('names the remedy when the folder cannot be made', () => {
    const file = join(scratchFolder(), 'file');
    writeFileSync(file, '');
    expect(() => createRunFolder(file, RUN)).toThrow(UsageError);
    expect(() => createRunFolder(join(file, 'out'), RUN)).toThrow(/Cannot write to .*--out/);
  });
});

describe('readRunFolder', () => {
  it('returns the last record of each scenario, in order, and ignores a half-written one', () => {
    const [first, second] = [scenario({ id: 'b' }), scenario({ id: 'a', order: 1 })];
    const folder = savedRun([{ ...first, verdict: 'INCONC' }, second]);
    saveScenario(folder, first);
    writeFileSync(join(folder, 'scenarios', 'a.json.1.tmp'), '{"id":');
    expect(readRunFolder(folder)).toEqual({ run: RUN, scenarios: [first, second] });
  });

  it('tells a missing folder from one that is no run or has no results', () => {
    const folder = join(scratchFolder(), 'run');
    expect(() => readRunFolder(folder)).toThrow(/does not exist/);
    mkdirSync(folder);
    expect(() => readRunFolder(folder)).toThrow(/has no run\.json/);
    createRunFolder(folder, RUN);
    expect(() => readRunFolder(folder)).toThrow(/holds no results/);
  });

  it.each([
    ['run.json', '{"formatVersion":2}', /formatVersion 2.*Update/],
    ['run.json', 'null', /run\.json is damaged/],
    ['scenarios/11.2-1.json', '{"id":', /11\.2-1\.json is damaged/],
    ['scenarios/11.2-1.json', JSON.stringify(scenario({ verdict: 'OK' })), /damaged: verdict/],
    ['scenarios/11.2-1.json', JSON.stringify(scenario({ id: '../x' })), /plain file name/],
    ['scenarios/copy.json', JSON.stringify(scenario()), /copy\.json is damaged/],
  ])('names what is wrong with %s (%#)', (file, content, error) => {
    const folder = savedRun([scenario()]);
    writeFileSync(join(folder, file), content);
    expect(() => readRunFolder(folder)).toThrow(error);
    expect(() => readRunFolder(folder)).toThrow(UsageError);
  });
});
