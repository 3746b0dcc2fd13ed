import test from 'ava';
import { scenario } from 'canbench/canfd';
import { formatFrame, parseFrame, REG } from 'canbench/model';

test(
  'the core answers a request',
  scenario({}, async (t, { core }) => {
    await core.start({
      timing: core.solve({ bitrate: 500e3, dataBitrate: 2e6, samplePoint: 0.8 }),
    });
    const partner = await core.partner();

    await partner.send('7DF#02010C');
    await core.settle();
    const stored = await core.driver.receiveAll();
    t.deepEqual(
      stored.map(({ frame }) => formatFrame(frame)),
      ['7DF#02010C'],
    );

    const heard = core.monitor().nextFrame();
    await core.driver.send(parseFrame('7E8##104410C1AF8'));
    t.is(formatFrame((await heard).frame), '7E8##104410C1AF8');
  }),
);

test(
  'a disturbed frame is sent again, and costs 8 - 1 on the error counter',
  scenario({}, async (t, { core }) => {
    await core.start();
    await core.partner();

    core.injector().arm({ at: { field: 'data', index: 3 } });
    await core.driver.send(parseFrame('123#A5'));
    await core.settle();
    t.like(await core.driver.read(REG.ECR), { TEC: 7, REC: 0 });
  }),
);
