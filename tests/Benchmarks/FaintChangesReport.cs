using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Tests.Changes;

namespace SdeCluster.Benchmarks;

/// <summary>Prints how often changes of each stated probability are real, and how often their intervals hold the true cut.</summary>
internal static class FaintChangesReport
{
    private const int Series = 1200;

    private static readonly string[] s_kinds = ["step", "turn", "power", "shape"];

    public static void Run()
    {
        Report("AR(1), Gaussian or t(3)", Ordinary);
        Report("sawtooth or GARCH", Dependent);
    }

    private static void Report(string name, Func<RandomStream, int, Func<int, double>> noiseOf)
    {
        var all = Enumerable
            .Range(0, Series)
            .AsParallel()
            .Select(i => One(new RandomStream(2027, i), noiseOf))
            .ToList();
        var found = all.SelectMany(one => one.Found).ToList();
        Console.WriteLine(
            $"{name}: {all.Count(one => !one.HasChange && one.Found.Count > 0)} of {all.Count(one => !one.HasChange)} without a change were split"
        );
        foreach (var (from, to) in new[] { (0.5, 0.8), (0.8, 0.95), (0.95, 1) })
        {
            var bin = found.FindAll(cut => cut.Probability > from && cut.Probability <= to);
            Console.WriteLine(
                $"  {from} to {to}: {bin.Count} changes, mean {bin.Average(cut => cut.Probability):F2}, real {bin.Average(cut => cut.IsReal ? 1 : 0):F2}"
            );
        }

        Console.WriteLine($"  {found.Count(cut => cut.Covers)} of {found.Count} intervals hold a true cut");
    }

    private static Func<int, double> Ordinary(RandomStream random, int length)
    {
        var values = NoisySeries.Ar(
            [0.5 * random.Uniform()],
            length,
            random.Below(2) == 0 ? random.Normal : () => NoisySeries.Student(random)
        );
        return Standardised(values);
    }

    private static Func<int, double> Dependent(RandomStream random, int length) =>
        Standardised(NoisySeries.Stationary[random.Below(2) == 0 ? "sawtooth" : "GARCH"](random, length));

    private static Func<int, double> Standardised(double[] values)
    {
        var standardised = PreparedSeries.Plain(values, 0).Standardised;
        return t => standardised[t];
    }

    // Half have one change, whose size is uniform from nothing to about twice what can just be found.
    private static (bool HasChange, List<(double Probability, bool IsReal, bool Covers)> Found) One(
        RandomStream random,
        Func<RandomStream, int, Func<int, double>> noiseOf
    )
    {
        var length = 500 + random.Below(1500);
        var noise = noiseOf(random, length);
        var cut = random.Below(2) == 0 ? length : (int)(length * (0.25 + (0.5 * random.Uniform())));
        var (kind, size) = (s_kinds[random.Below(s_kinds.Length)], ((2 * random.Uniform()) - 1) / Math.Sqrt(length));
        double Changed(int t) =>
            kind switch
            {
                "step" => noise(t) + (25 * size),
                "turn" => noise(t) + (300 * size * (t - cut) / length),
                "power" => noise(t) * Math.Exp(13 * size),
                _ => noise(t) + (Math.Tanh(18 * size) * noise(t - 1)),
            };

        var series = new TimeSeries([.. Enumerable.Range(0, length).Select(t => t < cut ? noise(t) : Changed(t))]);
        var settled = Problem.Prepare(series, new SweepSettings()).Plan.Settled;
        var found =
            from entry in settled.Cuts.Zip(settled.Found, (index, posterior) => (Index: index, Cut: posterior))
            let lower = entry.Cut.Position.Quantile(0.025)
            let upper = entry.Cut.Position.Quantile(0.975)
            let near = (From: Math.Min(lower, entry.Index - 20), To: Math.Max(upper, entry.Index + 20))
            select (
                entry.Cut.Probability * entry.Cut.Position.Between(near.From, near.To),
                cut >= near.From && cut <= near.To && cut < length,
                cut >= lower && cut <= upper
            );
        return (cut < length, [.. found]);
    }
}
