using SdeCluster.Formats.Studies;
using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;

namespace SdeCluster.Benchmarks;

/// <summary>Prints how often the cuts that are settled without chains are the right ones, on long Gaussian series.</summary>
internal static class LongCutsReport
{
    private const int Replicates = 20;
    private const int ShortestPiece = 35_000;
    private const int LongestPiece = 120_000;

    public static void Run()
    {
        foreach (var name in new[] { "three-segments", "three-segments-continuing", "percival-walden" })
        {
            var outcomes = Enumerable.Range(0, Replicates).AsParallel().Select(seed => Settle(name, seed)).ToList();
            Console.WriteLine(
                $"{name}: the right number of cuts in {outcomes.Count(outcome => outcome.IsCountRight)} of {Replicates}, "
                    + $"{outcomes.Count(outcome => outcome.IsRobust)} judged robust; "
                    + $"intervals hold {outcomes.Sum(outcome => outcome.Held)} of {outcomes.Sum(outcome => outcome.Cuts)} true cuts"
            );
        }
    }

    private static Outcome Settle(string name, int seed)
    {
        var random = new RandomStream(2026, seed);
        var process = StudyFile.BuiltInProcess(name);
        var shortest = 3 * ShortestPiece / process.Pieces.Count;
        process = process with
        {
            Pieces =
            [
                .. process.Pieces.Select(piece =>
                    piece with
                    {
                        Length = shortest + random.Below(LongestPiece - shortest),
                    }
                ),
            ],
        };

        var plan = Problem.Prepare(new TimeSeries(process.Simulate(random)), new SweepSettings()).Plan;
        int[] truth = [.. process.Cuts()];
        var held = truth.Count(cut =>
            plan.Settled.Found.Any(found =>
                found.Position.Quantile(0.025) <= cut && cut <= found.Position.Quantile(0.975)
            )
        );
        if (plan.Settled.Cuts.Length != truth.Length)
        {
            var reported = plan.Settled.Cuts.Zip(plan.Settled.Found, (cut, found) => $"{cut} ({found.Probability:F2})");
            Console.WriteLine($"  {name}, series {seed}: {string.Join(", ", reported)} for {string.Join(", ", truth)}");
        }

        return new Outcome(
            plan.Settled.Cuts.Length == truth.Length,
            plan.Inference.Method == ChangeMethod.Robust,
            held,
            truth.Length
        );
    }

    private sealed record Outcome(bool IsCountRight, bool IsRobust, int Held, int Cuts);
}
