import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import test, { type ExecutionContext } from 'ava';
import type { Browser, Locator, Page } from 'playwright-core';
import { launchChromium } from './testing/chromium.js';
import { HOSTILE, newFolder, Sample } from './testing/sample-report.js';
import { writeReport } from './write-report.js';

const HEIGHT = 700;

const sample = new Sample(HOSTILE);
sample.tests.push(sample.failedRun(7));
sample.waiverProblems.push(HOSTILE);
for (const kind of ['line', 'functional'] as const) {
  sample.miss(kind, 1);
  sample.miss(kind, 1, HOSTILE);
}
for (const bit of [0, 1]) {
  const place = { scope: 'top.u_fifo', file: sample.file, line: 40 };
  sample.items.push({ kind: 'toggle', name: `wr_ptr[${bit}]`, hits: 1 - bit, ...place });
}
// So many requirements are folded.
const [
  {
    title,
    requirements: [requirement],
  },
] = sample.plan.testplan;
const others = Array.from({ length: 30 }, (_, at) => ({ id: `${HOSTILE}${at}`, text: HOSTILE }));
sample.planChanges.testplan = [
  { title, requirements: [...others, { ...requirement, id: 'FIFO-7', text: 'It fills' }] },
];
const folder = newFolder();
writeReport(folder, sample.data, sample.plan);

let browser: Browser | undefined;
let page: Page;
const requests: string[] = [];

test.before(async () => {
  browser = await launchChromium();
  page = await browser.newPage({ viewport: { width: 1280, height: HEIGHT }, offline: true });
  page.on('request', (request) => requests.push(request.url()));
});
test.after.always(() => browser?.close());

const urlOf = (path: string) => pathToFileURL(join(folder, path)).href;
const open = (path: string) => page.goto(urlOf(path));

async function boxOf(element: Locator) {
  const box = await element.boundingBox();
  if (!box) throw new Error(`${element} is not shown`);
  return box;
}

/** The element that the last link led to. It must be on the screen, and clear of the top bar. */
async function target(t: ExecutionContext): Promise<Locator> {
  const element = page.locator(':target');
  const { y, height } = await boxOf(element);
  t.true(y >= (await boxOf(page.locator('nav'))).height && y + height <= HEIGHT);
  return element;
}

test.serial('the summary opens with the verdict, and leads to an uncovered line', async (t) => {
  await open('index.html');
  t.is(await page.locator('main > :first-child h1').innerText(), 'Failed: 1 of 2 runs');
  await page.locator('nav').getByText('RTL').click();
  await page.locator('#rtl').getByRole('link', { name: '200', exact: true }).click();
  t.is(await (await target(t)).locator('.text.missed').innerText(), `${HOSTILE} 200;`);
  t.regex(await page.locator(':target + tr').innerText(), /Never ran: .*\[0\] in .*\.0/);
  t.regex(await page.locator('#L199 + tr').innerText(), /Waived: /);
  t.is(await page.locator('.text.missed').count(), 2);

  await page.getByRole('link', { name: `${HOSTILE}.1` }).click();
  await page.getByText('One of its instances').waitFor();
  t.is(await page.locator('.text.missed').count(), 0);
});

test.serial("the summary leads to a failure's time, diagram and command", async (t) => {
  await open('index.html');
  await page.getByRole('link', { name: 'See the failures' }).click();
  await page.locator('#failures').getByRole('link').click();
  t.regex(await page.locator('h3 + p').innerText(), /^Seed 7, failed at 1\.5 ns$/);
  const picture = page.getByRole('img', { name: 'The ports from 0 ps to 1.5 ns' });
  const value = await boxOf(picture.locator('g g text', { hasText: 'A5' }));
  const [name, failure] = [
    await boxOf(picture.locator('.label')),
    await boxOf(picture.locator('.finding')),
  ];
  t.true(name.x + name.width < value.x && value.x < failure.x);
  t.is(await page.locator('.command').innerText(), `${HOSTILE} --seed 7`);
});

test.serial('a signal is looked up by its name, and leads to its line', async (t) => {
  await open('index.html');
  await page.locator('nav').getByText('Signals').click();
  await page.getByRole('link', { name: 'W', exact: true }).click();
  t.is(await (await target(t)).innerText(), 'W');
  const row = page.getByRole('row', { name: 'top.u_fifo.wr_ptr' });
  t.regex(await row.innerText(), /wr_ptr 1 of 2, not \[1\]/);
  await row.getByRole('link').click();
  t.regex(await (await target(t)).innerText(), /^40\s.*wr_ptr 1\/2/s);
});

test.serial('a requirement has an anchor, and its evidence links back to it', async (t) => {
  await page.goto(`${urlOf('index.html')}#requirement-FIFO-7`);
  const requirement = await target(t);
  t.regex(await requirement.innerText(), /It fills/);
  const follow = async (cell: number) => {
    const evidence = page.locator('#requirement-FIFO-7 td').nth(cell);
    await evidence.locator('summary').click();
    await evidence.getByRole('link').click();
    await page.locator(':target, :target ~ small').getByRole('link', { name: 'FIFO-7' }).click();
    t.regex(await (await target(t)).innerText(), /It fills/);
  };
  await follow(2);
  await follow(3);
});

test.serial('a cell of a heat map leads to a run that hit it', async (t) => {
  await open('index.html');
  await page.locator('#functional').getByRole('link').first().click();
  await page.locator('.map').getByRole('link', { name: '43', exact: true }).click();
  t.regex(await (await target(t)).innerText(), /\[42\]\s+43\s.* --seed 42\s*$/s);
  t.deepEqual(await page.locator('.map .missed, .map .waived').allInnerTexts(), ['0', 'w']);
});

test.serial('a surviving mutant leads to its line', async (t) => {
  await open('index.html');
  await page.locator('#m12').getByRole('link').click();
  t.is(await (await target(t)).locator('.text').innerText(), `${HOSTILE} 12;`);
  t.regex(await page.locator(':target + tr').innerText(), /Mutant 12 survived/);
});

test.serial(`${HOSTILE} is text on every page, and no page asks for another file`, async (t) => {
  const paths = [
    'index.html',
    ...readdirSync(join(folder, 'pages')).map((name) => `pages/${name}`),
  ];
  t.is(paths.length, 8);
  for (const path of paths) {
    requests.length = 0;
    await open(path);
    const texts = await page
      .locator('html, [title], [aria-label]')
      .evaluateAll((elements) =>
        elements.flatMap((element) => [
          element.textContent,
          element.getAttribute('title'),
          element.getAttribute('aria-label'),
        ]),
      );
    const [before, ...pieces] = texts.join('\n').split(/\bscript/);
    // The quotation mark has a backslash in the JSON of a waiver.
    t.true(pieces.length > 0 && before.endsWith('<'), path);
    t.deepEqual(
      pieces.filter((piece) => !/^>&\\?"/.test(piece)),
      [],
      path,
    );
    t.is(await page.locator('script').count(), 0, path);
    t.deepEqual(requests, [page.url()]);
  }
});
