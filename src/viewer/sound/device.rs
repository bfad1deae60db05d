//! The system's default speakers and microphone, through cpal.

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{Device, FromSample, Sample, SampleFormat, SizedSample, StreamConfig};
use sound_card as cpal;

use super::Refusal;

pub(super) type Stream = cpal::Stream;

/// Calls `open::<T>` with the type `T` of the device's samples.
macro_rules! in_format {
    ($format:expr, $open:ident $arguments:tt) => {
        match $format {
            SampleFormat::I16 => $open::<i16> $arguments,
            SampleFormat::I24 => $open::<cpal::I24> $arguments,
            SampleFormat::I32 => $open::<i32> $arguments,
            SampleFormat::U8 => $open::<u8> $arguments,
            SampleFormat::U16 => $open::<u16> $arguments,
            SampleFormat::F64 => $open::<f64> $arguments,
            _ => $open::<f32> $arguments,
        }
    };
}

/// Has `fill` write stereo frames, at the rate that it is told, until the stream is dropped.
pub(super) fn play(
    fill: impl FnMut(&mut [[f32; 2]], u32) + Send + 'static,
) -> Result<Stream, Refusal> {
    let device = cpal::default_host().default_output_device();
    let device = device.ok_or_else(|| refusal("there is no output device"))?;
    let config = device.default_output_config().map_err(refusal)?;
    started(in_format!(config.sample_format(), output(&device, config.config(), fill)))
}

/// Gives `hear` mono samples until the stream is dropped.
pub(super) fn record(hear: impl FnMut(&[f32]) + Send + 'static) -> Result<Stream, Refusal> {
    let device = cpal::default_host().default_input_device();
    let device = device.ok_or_else(|| refusal("there is no input device"))?;
    let config = device.default_input_config().map_err(refusal)?;
    started(in_format!(config.sample_format(), input(&device, config.config(), hear)))
}

fn output<T: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    mut fill: impl FnMut(&mut [[f32; 2]], u32) + Send + 'static,
) -> Result<Stream, cpal::Error> {
    let (channels, rate, mut frames) =
        (usize::from(config.channels), config.sample_rate, Vec::new());
    let write = move |samples: &mut [T], _: &cpal::OutputCallbackInfo| {
        frames.resize(samples.len() / channels, [0.0; 2]);
        fill(&mut frames, rate);
        samples.fill(T::EQUILIBRIUM);
        for (frame, &[left, right]) in samples.chunks_exact_mut(channels).zip(&frames) {
            let levels =
                if channels == 1 { [f32::midpoint(left, right); 2] } else { [left, right] };
            frame
                .iter_mut()
                .zip(levels)
                .for_each(|(sample, level)| *sample = T::from_sample(level));
        }
    };
    device.build_output_stream(config, write, carry_on, None)
}

fn input<T: SizedSample>(
    device: &Device,
    config: StreamConfig,
    mut hear: impl FnMut(&[f32]) + Send + 'static,
) -> Result<Stream, cpal::Error>
where
    f32: FromSample<T>,
{
    let (channels, mut mono) = (usize::from(config.channels), Vec::new());
    let read = move |samples: &[T], _: &cpal::InputCallbackInfo| {
        let sum = |frame: &[T]| frame.iter().map(|&sample| f32::from_sample(sample)).sum::<f32>();
        mono.clear();
        mono.extend(samples.chunks_exact(channels).map(|frame| sum(frame) / channels as f32));
        hear(&mono);
    };
    device.build_input_stream(config, read, carry_on, None)
}

/// A stream recovers from a gap by itself. One whose device is gone is replaced after a pause.
fn carry_on(_: cpal::Error) {}

fn started(stream: Result<Stream, cpal::Error>) -> Result<Stream, Refusal> {
    let stream = stream.map_err(refusal)?;
    stream.play().map_err(refusal)?;
    Ok(stream)
}

fn refusal(reason: impl ToString) -> Refusal {
    Refusal {
        reason: reason.to_string(),
        help: "choose a default device in the system's sound settings",
    }
}
