using MathNet.Numerics.Statistics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Summaries;

/// <summary>
/// How far a line's amplitude and phase may drift. A cycle that drifts a little passes for a steady line, which takes the
/// trend in its phase for a change of frequency, and is sure of it.
/// </summary>
/// <remarks>
/// A priori a line is steady, or with the same probability has one of seven sizes of <see cref="DriftEvidence"/>. The lines of a
/// segment all have one size, as the harmonics of a changing waveform would, or with the same probability each has its own.
/// If they have one size, a <see cref="HarmonicFamily"/> among them is as likely to be exact as not.
/// </remarks>
internal sealed class LineDrift
{
    private const double PriorOfSteady = 0.5;
    private const double PriorOfShared = 0.5;
    private const double PriorOfHarmonics = 0.5;

    // The least widens an interval by a fifth, and the greatest 40 times.
    private static readonly double[] s_sizes = [4, 16, 64, 256, 1024, 4096, 16384];

    // The steady line comes first, here and in every array by size.
    private static readonly double[] s_logPriors =
    [
        Math.Log(PriorOfSteady),
        .. s_sizes.Select(_ => Math.Log((1 - PriorOfSteady) / s_sizes.Length)),
    ];

    private readonly double[] _steadyFrequencies;
    private readonly NormalMixture _frequency;

    private LineDrift(double[] steadyFrequencies, List<Account> accounts)
    {
        var probabilities = LogSpace.Normalise(accounts.Select(account => account.LogWeight)).Select(Math.Exp);
        var weighed = accounts
            .Zip(probabilities, (account, probability) => (account.Size, Weight: probability, account.Frequency))
            .ToList();
        _steadyFrequencies = steadyFrequencies;
        _frequency = new NormalMixture([
            .. weighed.Select(one => (one.Weight, one.Frequency.Mean, one.Frequency.Variance)),
        ]);
        Probability = weighed.Where(one => one.Size > 0).Sum(one => one.Weight);
    }

    public static IReadOnlyList<double> Sizes => s_sizes;

    /// <summary>That the line is not steady.</summary>
    public double Probability { get; }

    /// <summary>One for each of a segment's lines.</summary>
    /// <param name="measured">For each, the draws of its frequency as a steady line, and what its residuals say.</param>
    /// <param name="length">The segment's.</param>
    public static LineDrift[] Of(IEnumerable<(double[] Frequencies, DriftEvidence Evidence)> measured, int length)
    {
        SteadyLine[] lines = [.. measured.Select(line => new SteadyLine(line.Frequencies, line.Evidence))];
        var accounts = Array.ConvertAll(lines, _ => new List<Account>());
        AddOwnSizes(lines, accounts);
        AddSharedSizes(lines, HarmonicFamily.Among([.. lines.Select(line => line.Mean)], length), accounts);
        return [.. lines.Zip(accounts, (line, own) => new LineDrift(line.Frequencies, own))];
    }

    /// <summary>The steady line's median frequency, in the wider of its intervals with and without drift.</summary>
    public (double Lower, double Median, double Upper) Band()
    {
        var steady = Quantiles.Band([.. _steadyFrequencies]);

        // The first-order account of a change in phase could otherwise reach a frequency that has no period.
        var lower = Math.Max(_frequency.Quantile(0.025), 0.5 * steady.Lower);
        var upper = Math.Min(_frequency.Quantile(0.975), 0.5);
        return (Math.Min(steady.Lower, lower), steady.Median, Math.Max(steady.Upper, upper));
    }

    private static void AddOwnSizes(SteadyLine[] lines, List<Account>[] accounts)
    {
        var weights = Array.ConvertAll(lines, line =>
            s_logPriors.Zip(line.Fits, (prior, fit) => prior + fit.LogRatio).ToArray()
        );
        var ofAll = Math.Log(1 - PriorOfShared) + weights.Sum(own => LogSpace.Sum(own));
        foreach (var (i, line) in lines.Index())
        {
            var ofOthers = ofAll - LogSpace.Sum(weights[i]);
            accounts[i]
                .AddRange(
                    weights[i].Select((weight, size) => new Account(ofOthers + weight, size, line.Estimate(size)))
                );
        }
    }

    private static void AddSharedSizes(SteadyLine[] lines, HarmonicFamily? family, List<Account>[] accounts)
    {
        foreach (var (size, logPrior) in s_logPriors.Index())
        {
            var logWeight = Math.Log(PriorOfShared) + logPrior + lines.Sum(line => line.Fits[size].LogRatio);
            void Add(double logFactor, (double Mean, double Variance)[] frequencies)
            {
                foreach (var (i, frequency) in frequencies.Index())
                {
                    accounts[i].Add(new Account(logWeight + logFactor, size, frequency));
                }
            }

            var free = Array.ConvertAll(lines, line => line.Estimate(size));
            if (family is null)
            {
                Add(0, free);
                continue;
            }

            var (logRatio, tied) = family.Tie(free);
            Add(Math.Log(1 - PriorOfHarmonics), free);
            Add(Math.Log(PriorOfHarmonics) + logRatio, tied);
        }
    }

    /// <summary>One account of a line: the index of its size of drift, and its frequency given that.</summary>
    private readonly record struct Account(double LogWeight, int Size, (double Mean, double Variance) Frequency);

    private sealed class SteadyLine(double[] frequencies, DriftEvidence evidence)
    {
        // The draws of a short chain may all be equal. This is about the square of a frequency's last digit.
        private const double LeastVariance = 1e-32;

        private readonly double _variance = Math.Max(frequencies.PopulationVariance(), LeastVariance);

        public double[] Frequencies => frequencies;

        public double Mean { get; } = frequencies.Mean();

        public DriftFit[] Fits { get; } =
        [new DriftFit(LogRatio: 0, Shift: 0, Deviation: 0), .. s_sizes.Select(evidence.Of)];

        public (double Mean, double Variance) Estimate(int size) =>
            (Mean + Fits[size].Shift, _variance + Math.Pow(Fits[size].Deviation, 2));
    }
}
