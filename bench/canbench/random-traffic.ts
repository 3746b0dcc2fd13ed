// The arguments are DESIGN (the options of `compile`, as JSON) FRAMES WARM_UP_SEEDS SEEDS, with
// commas between seeds.
import { compile } from '../../tb/index.js';
import { runTraffic } from '../run-traffic.js';
import { Stopwatch } from './stopwatch.js';

const design = await compile(JSON.parse(process.argv[2]));
const frames = Number(process.argv[3]);
const [warmUpSeeds, seeds] = process.argv.slice(4).map((list) => list.split(',').map(Number));
const run = (seed: number) => runTraffic(design, { seed, frames, initialState: 'zero' });

for (const seed of warmUpSeeds) await run(seed);
const histories: string[] = [];
const stopwatch = new Stopwatch();
for (const seed of seeds) {
  await stopwatch.time(async () => void histories.push((await run(seed)).history));
}
console.log(JSON.stringify({ ...stopwatch, histories }));
