using SdeCluster.Formats.Studies;
using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Studies;

namespace SdeCluster.Benchmarks;

/// <summary>Default runs on an AR(4) with 30% missing, beside runs on complete series with as many values.</summary>
internal static class GapsReport
{
    private const long Seed = 2027;
    private const int Observed = 350;
    private const int Block = 25;

    private static readonly ParallelOptions s_oneThread = new() { MaxDegreeOfParallelism = 1 };
    private static readonly Scoring s_scoring = new(new PeakRule(), P: 1);

    public static void Run(int replicates)
    {
        var process = StudyFile.BuiltInProcess("AR(4)");
        Report("complete", process, replicates, (values, _) => values[..Observed]);
        Report("at random", process, replicates, (values, random) => WithGaps(values, 1, random));
        Report($"in blocks of {Block}", process, replicates, (values, random) => WithGaps(values, Block, random));
    }

    private static double[] WithGaps(double[] values, int block, RandomStream random)
    {
        var missing = values.Length - Observed;
        foreach (
            var start in Enumerable.Range(0, values.Length / block).OrderBy(_ => random.Uniform()).Take(missing / block)
        )
        {
            values.AsSpan(start * block, block).Fill(double.NaN);
        }

        return values;
    }

    private static void Report(
        string title,
        KnownProcess process,
        int replicates,
        Func<double[], RandomStream, double[]> keep
    )
    {
        var cpuBefore = Environment.CpuUsage.TotalTime;
        var results = Enumerable
            .Range(0, replicates)
            .AsParallel()
            .Select(replicate =>
            {
                var random = new RandomStream(Seed, replicate);
                return Sweep.Run(
                    new TimeSeries(keep(process.Simulate(random), random)),
                    new SweepSettings(),
                    s_oneThread
                );
            })
            .ToList();
        var cpu = (Environment.CpuUsage.TotalTime - cpuBefore).TotalSeconds / replicates;

        var scores = results.ConvertAll(result => FitScore.Of(result.Shown, process, s_scoring).Measures);
        var rmse = Statistic.Of([.. scores.Select(score => score[Metric.Rmse])]);
        Console.WriteLine(
            $"{title}: RMSE {rmse.Mean:F3} ± {rmse.StandardError:F3}, coverage {scores.Average(score => score[Metric.Coverage]):F3}, "
                + $"{results.Count(result => result.Shown.Segments.Count > 1)} of {replicates} split, "
                + $"{results.Count(result => result.ShownConvergence.IsConverged)} converged, "
                + $"{results.Count(result => result.Shown.Segments[0] is { LevelLower: < 0, LevelUpper: > 0 })} hold the level, {cpu:F1} CPU s each"
        );
    }
}
