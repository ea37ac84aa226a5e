using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Tests.Changes;

namespace SdeCluster.Benchmarks;

/// <summary>Prints how automatic changes fare on noise that is not Gaussian.</summary>
internal static class RobustReport
{
    private const int Length = 1000;
    private const long Seed = 2026;

    private static readonly ParallelOptions s_oneThread = new() { MaxDegreeOfParallelism = 1 };

    // The default models, with two splines in place of 61 and one short chain of each.
    private static readonly SweepSettings s_settings = new()
    {
        Bases = [10, 40],
        Chains = 1,
        Iterations = 1000,
    };

    public static void Run()
    {
        FalseChanges();
        Spikes();
        Bands();

        ThreeSegments();
    }

    private static List<T> Replicates<T>(int count, int study, Func<RandomStream, T> one) =>
        [.. Enumerable.Range(0, count).AsParallel().AsOrdered().Select(i => one(new RandomStream(Seed, study, i)))];

    private static Problem ProblemOf(double[] values) =>
        Inference.Preparing.Problem.Prepare(new TimeSeries(values), s_settings);

    private static void FalseChanges()
    {
        foreach (var (kind, make) in NoisySeries.Stationary)
        {
            var found = Replicates(40, 1, random =>
                FoundChanges.In(ProblemOf(make(random, Length)), alwaysSample: false, s_oneThread)
            );
            var robust = found.Count(changes => changes.Method == ChangeMethod.Robust);
            Console.WriteLine(
                $"{kind}: {found.Count(changes => changes.Cuts.Length > 0)} of 40 split, {robust} robust"
            );
        }
    }

    private static void Spikes()
    {
        double Rmse(double[] values)
        {
            var segment = Sweep.Run(new TimeSeries(values), s_settings, s_oneThread).Averaged.Segments[0];
            var truth = segment.Frequency.Select(frequency => -Math.Log(1.49 - (1.4 * double.CosPi(2 * frequency))));
            return Math.Sqrt(truth.Zip(segment.LogPsdMean, (a, b) => (a - b) * (a - b)).Average());
        }

        var errors = Replicates(20, 2, random =>
        {
            var clean = NoisySeries.Ar([0.7], Length, random.Normal);
            return (Clean: Rmse(clean), Spiked: Rmse(NoisySeries.WithSpikes(clean, random).Values));
        });
        Console.WriteLine(
            $"RMSE clean {errors.Average(pair => pair.Clean):F3}, with spikes {errors.Average(pair => pair.Spiked):F3}"
        );
    }

    // Student's t with 3 degrees of freedom has variance 3.
    private static void Bands()
    {
        var covered = Replicates(100, 4, random =>
        {
            var series = new TimeSeries(NoisySeries.Ar([0.7], Length, () => NoisySeries.Student(random)));
            var segment = Sweep.Run(series, s_settings, s_oneThread).Averaged.Segments[0];
            var truth = segment.Frequency.Select(frequency =>
                Math.Log(3 / (1.49 - (1.4 * double.CosPi(2 * frequency))))
            );
            return truth.Select((value, j) => segment.Lower[j] <= value && value <= segment.Upper[j] ? 1 : 0).Average();
        });
        Console.WriteLine($"Under t(3) the 95% band covers {covered.Average():P0}");
    }

    // The changes do not depend on the models, so the smallest will do.
    private static IReadOnlyList<ChangePoint> RobustChanges(double[] values)
    {
        var settings = new SweepSettings
        {
            Preset = Preset.Paper,
            Bases = [2],
            Mean = MeanChoice.Auto,
            Changes = ChangeMethod.Auto,
            Chains = 1,
            Iterations = 40,
        };
        return Sweep.Run(new TimeSeries(values), settings, s_oneThread).Optimal.ChangePoints;
    }

    private static void ThreeSegments()
    {
        var series = Replicates(20, 3, NoisySeries.ThreeSegments);
        var robust = series.Count(values => ProblemOf(values).Plan.Inference.Method == ChangeMethod.Robust);
        var right = series.Select(RobustChanges).Where(cuts => cuts.Count == 2).ToList();
        var cuts = right.SelectMany(found => found.Select((cut, j) => (Found: cut, True: 1000 * (j + 1)))).ToList();
        var error = Quantiles.Of([.. cuts.Select(cut => (double)Math.Abs(cut.Found.Index - cut.True))], 0.5);
        var covered = cuts.Count(cut => cut.Found.Lower <= cut.True && cut.True <= cut.Found.Upper);
        Console.WriteLine(
            $"Three t(3) segments: {robust} of 20 robust, {right.Count} with two cuts, median error {error}, {covered} of {cuts.Count} intervals cover"
        );
    }
}
