import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { run } from '@lapse/cli';
import { component, RunError } from '@lapse/core';
import { report, serveReport } from '@lapse/report';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { lapse, oneThread, temporaryFolder } from './support.js';

const CHROMIUM = spawnSync('sh', ['-c', 'command -v chromium'], {
  encoding: 'utf8',
}).stdout?.trim();
const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const set = (...settings) => settings.flatMap((setting) => ['--set', setting]);
const patience = { timeout: 120_000, interval: 50 };
const HOSTILE = '</script><script>window.hacked=1</script><img src=x onerror="window.hacked=1">';

/** Runs a task that is no evolution, and returns its folder. */
async function runTask(work) {
  const task = component({
    kind: 'task',
    name: 'drawing',
    description: 'Offers figures',
    create: (_, { setup }) => ({ run: async () => work(setup.events) }),
  });
  const directory = temporaryFolder();
  await run({ task: task(), output: { report: report() } }, { ...oneThread, directory }).catch(
    () => {},
  );
  return directory;
}

test('a run that fails has a report that says why', async () => {
  const directory = await runTask(() => {
    throw new RunError('no <root> was found');
  });
  expect(readFileSync(join(directory, 'report.html'), 'utf8')).toMatch(
    />failed<.*\n.*no &#60;root&#62; was found/,
  );
});

test('the server listens on loopback, and serves the report alone, under its own name alone', async () => {
  const directory = await runTask(() => ({ status: 'completed', results: {} }));
  writeFileSync(join(directory, 'secret.txt'), '');
  const { url, server } = await serveReport(directory);
  onTestFinished(() => void server.close());
  const statusOf = (path, headers = {}) =>
    new Promise((resolve) =>
      get(url, { path, headers, agent: false }, (response) =>
        resolve(response.resume().statusCode),
      ),
    );
  expect(server.address().address).toBe('127.0.0.1');
  expect(
    await Promise.all(['/', '/secret.txt', '/../secret.txt'].map((path) => statusOf(path))),
  ).toEqual([200, 404, 404]);
  expect(await statusOf('/', { host: 'other.invalid' })).toBe(403);
});

describe.skipIf(!CHROMIUM)('in Chromium', () => {
  let browser;
  beforeAll(async () => {
    const { chromium } = await import('playwright-core');
    browser = await chromium.launch({ executablePath: CHROMIUM, args: ['--disable-gpu'] });
  });
  afterAll(() => browser?.close());

  /** The page must raise no error, and ask for nothing but itself. */
  async function open(url) {
    const page = await browser.newPage();
    page.setDefaultTimeout(patience.timeout);
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    page.on('request', (request) => request.url() !== url && faults.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  }
  const openReport = (directory) => open(pathToFileURL(join(directory, 'report.html')).href);

  /** Points at a plot, at fractions of its width and height, and returns what it says is there. */
  async function readout(card, across, down) {
    const area = card.locator('.u-over').first();
    const { width, height } = await area.boundingBox();
    await area.hover({ position: { x: across * width, y: down * height } });
    return card.locator('.plot output').first().textContent();
  }

  /** The width and height, in pixels, of what is drawn in the colour of the first curve. */
  const extentOfCurve = (card) =>
    card.locator('canvas').evaluate((canvas) => {
      const { data, width } = canvas
        .getContext('2d')
        .getImageData(0, 0, canvas.width, canvas.height);
      const [xs, ys] = [[], []];
      for (let at = 0; at < data.length / 4; at++) {
        if (data[4 * at + 2] - data[4 * at] < 120 || data[4 * at + 3] < 100) continue;
        xs.push(at % width);
        ys.push(Math.floor(at / width));
      }
      return [xs, ys].map((all) => Math.max(...all) - Math.min(...all));
    });

  test('figures keep their aspect, and take logarithmic axes and zoom', async () => {
    const angles = Array.from({ length: 101 }, (_, n) => (n * Math.PI) / 50);
    const decades = [0, 1, 2, 3, 4, 5, 6];
    const directory = await runTask((events) => {
      const axes = { x: { label: 'x' }, y: { label: 'y' } };
      const ellipse = { x: angles.map((a) => 2 * Math.cos(a)), y: angles.map(Math.sin) };
      events.emit('figure', { title: 'orbit', ...axes, equalAspect: true, curves: [ellipse] });
      const decay = { label: HOSTILE, x: decades, y: decades.map((n) => (-0.1) ** n) };
      events.emit('figure', { title: 'decay', ...axes, curves: [decay] });
      events.emit('figure', {
        title: 'nothing',
        ...axes,
        y: { label: 'y', log: true },
        curves: [{ x: [1, 2], y: [0, NaN] }],
      });
      return { status: 'completed', results: { [HOSTILE]: HOSTILE } };
    });
    const page = await openReport(directory);
    const [orbit, decay] = [0, 1].map((n) => page.locator('#figures .card').nth(n));
    const [width, height] = await extentOfCurve(orbit);
    expect(width / height).toBeCloseTo(2, 1);
    await decay.getByRole('button', { name: 'log |y|' }).click();
    // On a logarithmic axis the decay is the diagonal, so its middle point lies in the centre.
    expect(await readout(decay, 0.5, 0.5)).toBe(`${HOSTILE} = −0.001 at x = 3`);
    await page.mouse.down();
    await readout(decay, 0.99, 0.99);
    await page.mouse.up();
    expect(await readout(decay, 0.01, 0.01)).toContain('at x = 3');
    expect(await page.evaluate(() => window.hacked)).toBeUndefined();
  });

  test('a run shows results against expectations, series, slices and its set-up', async () => {
    const cwd = temporaryFolder();
    const text = readFileSync(fixture('wave.toml'), 'utf8')
      .replace('"./wave.js"', JSON.stringify(fixture('wave.js')))
      .replace(
        '[40, 1, 1]',
        '[11, 21, 1]\nlower = [0, -1, 0]\nmirrors = ["x"]\ncentring = "vertex"',
      )
      .replace('use = "periodic"', 'use = "sommerfeld"\nfaces.z.use = "periodic"')
      .replace('until = 0.1', 'until = 0.6');
    writeFileSync(
      join(cwd, 'a.toml'),
      `description = '${HOSTILE}'\n${text}\n[expect.peak]\nmax = -1\n`,
    );
    await lapse(['run', 'a.toml', '--out', 'out', '--threads', '1', '--backend', 'wasm'], { cwd });
    const page = await openReport(join(cwd, 'out'));
    expect(await page.textContent('h1')).toBe(HOSTILE);
    expect(await page.innerText('#results tbody')).toMatch(/peak\s+\d\S+\s+≤ -1\s+missed/);
    expect(await page.textContent('#set-up')).toMatch(
      /flat-wave[^]*use = "cartesian"[^]*backend\s*wasm/,
    );
    expect(await readout(page.locator('#series .card'), 0.02, 0.05)).toBe('peak = 1 at t = 0');
    const fields = page.locator('#fields .card');
    expect(await fields.locator('.slider output').textContent()).toBe('t = 0.6');
    expect(parseFloat((await readout(fields, 0.5, 0.5)).replace('−', '-'))).toBeLessThan(0);
    await fields.getByLabel('time').fill('0');
    expect(await readout(fields, 0.501, 0.501)).toMatch(/^1 at /);
    expect(await page.evaluate(() => window.hacked)).toBeUndefined();
  });

  test('lapse view follows a run to its end, without reloading', async () => {
    const out = temporaryFolder();
    const endless = set('params.until=1e9', 'analysis.peak.every=10', 'output.report.every=10');
    const running = lapse([
      'run',
      fixture('wave.toml'),
      '--out',
      out,
      '--threads',
      '1',
      ...endless,
    ]);
    onTestFinished(() => void running.child.kill('SIGKILL'));
    await vi.waitFor(() => readFileSync(join(out, 'report.html')), patience);
    // While the browser starts, the run need not use the processor.
    running.child.kill('SIGSTOP');
    const { child } = lapse(['view', out]);
    onTestFinished(() => void child.kill());
    const line = await new Promise((resolve) => child.stdout.once('data', resolve));
    const page = await open(/http:\S+/.exec(line)[0]);
    expect(await page.textContent('#status')).toBe('running');
    await page.evaluate(() => (window.isSamePage = true));
    running.child.kill('SIGCONT');
    await page.waitForSelector('#series canvas');
    expect(await page.textContent('#status')).toBe('running');
    running.child.kill('SIGINT');
    await page.waitForSelector('#status:text("stopped")');
    expect(await page.evaluate(() => window.isSamePage)).toBe(true);
  });
});
