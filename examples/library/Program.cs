#:project ../../src/Inference/Inference.csproj
using SdeCluster.Inference;

// A slow oscillation that turns into a fast one after 300 samples.
var noise = new Random(1);
double[] values =
[
    .. Enumerable.Range(0, 600).Select(t => Math.Sin(t * (t < 300 ? 0.4 : 1.5)) + (2 * noise.NextDouble())),
];

var fit = Sweep.Run(new TimeSeries(values), new SweepSettings { Bases = [10, 20, 30] }).Optimal;

foreach (var segment in fit.Segments)
    Console.WriteLine($"Samples {segment.Start} to {segment.End}: period {segment.Peaks[0].Period:F0}");
