#:project ../../src/Inference/Inference.csproj
using SdeCluster.Inference;

// A slow oscillation that turns into a fast one after 300 samples.
var noise = new Random(1);
double[] values =
[
    .. Enumerable.Range(0, 600).Select(t => Math.Sin(t * (t < 300 ? 0.4 : 1.5)) + (2 * noise.NextDouble())),
];

using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(5));
var progress = new Progress<SweepProgress>(now => Console.Error.Write($"\rRound {now.Round}: {now.Fraction:P0} "));
var posterior = await Sweep.SampleAsync(new TimeSeries(values), new SweepSettings(), progress, patience.Token);

Console.WriteLine();
foreach (var segment in posterior.Summary.Shown.Segments)
    Console.WriteLine($"Samples {segment.Start} to {segment.End}: period {segment.Peaks[0].Period:F0}");

foreach (var warning in posterior.Summary.Warnings)
    Console.WriteLine(warning);

var cuts = posterior.DrawsOf()["cut.1"].SelectMany(chain => chain).ToList();
Console.WriteLine($"The change comes by sample 300 in {cuts.Count(cut => cut <= 300)} of {cuts.Count} draws.");
