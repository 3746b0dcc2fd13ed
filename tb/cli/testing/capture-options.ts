import type { Capture } from '../../testing/shared-data.js';

export function rateOptions(capture: Capture): (string | number)[] {
  const { nominalBitrate, samplePoint, dataBitrate, dataSamplePoint } = capture;
  const nominal = ['--bitrate', nominalBitrate, '--sample-point', samplePoint];
  if (dataBitrate === null || dataSamplePoint === null) return nominal;
  return [...nominal, '--data-bitrate', dataBitrate, '--data-sample-point', dataSamplePoint];
}
