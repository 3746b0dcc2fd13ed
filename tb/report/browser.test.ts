import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import test, { type ExecutionContext } from 'ava';
import type { Browser, Locator, Page } from 'playwright-core';
import { writeReport } from './index.js';
import { launchChromium } from './testing/chromium.js';
import { HOSTILE, newFolder, pictureOf, Sample } from './testing/sample-report.js';

const FRAME = pictureOf('12345678##1FFFF00A5C3', 100);
const HEIGHT = 700;

const sample = new Sample(HOSTILE);
sample.tests.push(sample.failedRun(7, HOSTILE, FRAME));
sample.waiverProblems.push(HOSTILE);
for (const kind of ['line', 'functional'] as const) {
  sample.miss(kind, 1);
  sample.miss(kind, 1, HOSTILE);
}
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

const open = (path: string) => page.goto(pathToFileURL(join(folder, path)).href);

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
  t.is(await page.locator('main > :first-child h1').innerText(), 'Failed: 1 of 3 runs');
  await page.locator('nav').getByText('RTL').click();
  await page.locator('#rtl').getByRole('link', { name: '200', exact: true }).click();
  t.is(await (await target(t)).locator('.text.missed').innerText(), `${HOSTILE} 200;`);
  t.regex(await page.locator(':target + tr').innerText(), /Not hit line .*\[0\] in .*\.0/);
  t.regex(await page.locator('#L199 + tr').innerText(), /Waived line/);
  t.is(await page.locator('.text.missed').count(), 1);

  await page.getByRole('link', { name: `${HOSTILE}.1` }).click();
  await page.getByText('One of its instances').waitFor();
  t.is(await page.locator('.text.missed').count(), 0);
});

test.serial("the summary leads to a failure's picture, transfers and command", async (t) => {
  await open('index.html');
  await page.getByRole('link', { name: 'See the failures' }).click();
  await page.locator('#failures').getByRole('link').click();
  const picture = page.getByRole('img', { name: HOSTILE });
  await picture.waitFor();
  const labels = await picture.locator('text').allTextContents();
  const fields = [
    'SOF',
    'ID = 48D',
    'ID extension = 05678',
    'BRS',
    'DLC = 5',
    'byte 3 = A5',
    'CRC',
  ];
  t.deepEqual(
    fields.filter((field) => !labels.includes(field)),
    [],
  );
  for (const [letter, kind] of [
    ['S', 'dynamic'],
    ['F', 'fixed'],
  ]) {
    const stuffBits = FRAME.bits.filter(({ stuff }) => stuff === kind);
    t.is(labels.filter((label) => label === letter).length, stuffBits.length);
  }
  const digits = await picture.locator('.levels').allTextContents();
  t.is(digits.join(''), FRAME.bits.map(({ level }) => level).join(''));

  const mark = await boxOf(picture.locator('.differs'));
  const row = await boxOf(picture.locator('.wave').nth(1));
  const bitsBefore =
    digits[0].length +
    Math.floor((mark.x + mark.width / 2 - row.x) / (row.width / digits[1].length));
  t.is(bitsBefore, FRAME.differs?.at ?? -1);
  t.true(mark.y < row.y && row.y < mark.y + mark.height);
  t.regex(await page.locator('tbody tr').innerText(), /1 us\s+write\s.*\s0004\s+0000CAFE/);
  t.is(await page.locator('.command').innerText(), `${HOSTILE} --seed 7`);
});

test.serial('a cell of a heat map leads to a run that hit it', async (t) => {
  await open('index.html');
  await page.locator('#functional').getByRole('link').first().click();
  await page.locator('.map').getByRole('link', { name: '43', exact: true }).click();
  t.regex(await (await target(t)).innerText(), /\[42\]\s+43\s.* seed 42$/);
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
  t.is(paths.length, 6);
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
    t.true(pieces.length > 0 && before.endsWith('<'), path);
    t.deepEqual(
      pieces.filter((piece) => !piece.startsWith('>&"')),
      [],
      path,
    );
    t.is(await page.locator('script').count(), 0, path);
    t.deepEqual(requests, [page.url()]);
  }
});
