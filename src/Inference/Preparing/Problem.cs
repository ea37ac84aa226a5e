using SdeCluster.Inference.Cycles;
using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Partitions.Scores;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Preparing;

/// <summary>All that preparing a series has found out. It is stored, so no later version or other processor can find otherwise.</summary>
/// <param name="Series">Without its mean, its cycles and its outliers, standardised, and filled.</param>
/// <param name="Plan">Its cuts, or where the chains should look for them.</param>
/// <param name="FilledBySegment">For each missing value in turn, its entry of <see cref="Problem.Samples"/>. Empty if none differs from the series'.</param>
/// <param name="Mean">What was taken out of the series; null if the settings keep the mean constant.</param>
internal sealed record Preparation(
    PreparedSeries Series,
    ChangePlan Plan,
    double[] FilledBySegment,
    FittedMean? Mean = null
)
{
    /// <summary>Those that were taken out too, and any that the user gave and that are unlikely.</summary>
    public FittedCycle[] Cycles { get; init; } = [];

    /// <summary>One for each spectrum in which a drift of the noise was sought.</summary>
    public FittedDrift[] Drifts { get; init; } = [];
}

/// <summary>A prepared series with its settings: all that chains, summaries and reports read. It never changes.</summary>
internal sealed record Problem
{
    /// <summary>Each missing value outside a long gap adds to the cost of every likelihood. Beyond this many, all are filled instead.</summary>
    public const int MostIntegrated = 50_000;

    /// <param name="series">After its transforms.</param>
    /// <param name="settings">Resolved, and suited to its length.</param>
    /// <param name="preparation">Made from those.</param>
    public Problem(TimeSeries series, SweepSettings settings, Preparation preparation)
    {
        var values = series.Values;
        if (preparation.Mean?.Events is [_, ..] events)
        {
            double[] blanked = [.. values];
            Array.ForEach(events, one => blanked.AsSpan(one.Extent.Start, one.Extent.Length).Fill(double.NaN));
            values = blanked;
        }

        var gaps = Gaps.Of(values);
        Series = series;
        Settings = settings;
        Gaps = gaps;
        Preparation = preparation;
        Partitions = Plan.PriorOf(series.Values.Count, settings.ShortestSegment, gaps);
        Samples = preparation.FilledBySegment.Length == 0 ? Standardised : [.. Standardised];
        foreach (var (i, value) in preparation.FilledBySegment.Index())
        {
            Samples[gaps.In(new Extent(0, Samples.Length))[i]] = value;
        }
    }

    /// <summary>After the transforms.</summary>
    public TimeSeries Series { get; }

    public SweepSettings Settings { get; private init; }

    /// <summary>The missing values, and the samples of the events.</summary>
    public Gaps Gaps { get; }

    public FittedMean? Mean => Preparation.Mean;

    public Preparation Preparation { get; }

    /// <summary>Its draws are those of an earlier release, and hold their own lines.</summary>
    public bool HasDrawnLines { get; init; }

    /// <summary>What the chains sample partitions from. Settled cuts are fixed in it.</summary>
    public PartitionPrior Partitions { get; }

    /// <summary>
    /// What the segments' models read. Gaps that they integrate out are filled from their own likely segment, which steers
    /// the proposals far better than the whole series does, and changes no posterior.
    /// </summary>
    public double[] Samples { get; }

    public PreparedSeries Prepared => Preparation.Series;

    public ChangePlan Plan => Preparation.Plan;

    /// <summary>With mean 0 and variance 1, and its gaps filled.</summary>
    public double[] Standardised => Prepared.Standardised;

    public Gaps IntegratedGaps => Integrated(Gaps, Settings);

    /// <summary>The step, in the units of the series, within which its values were dithered; null if they were not.</summary>
    public double? DitheredStep => Prepared.DitheredStep is { } step ? Prepared.Amplitude(step) : null;

    /// <summary>The amplitude, in standardised units, up to which a line may be a harmonic of the rounding.</summary>
    public double RoundingAmplitude => 0.5 * (Prepared.DitheredStep ?? 0);

    /// <summary>The settings as a result gives them, with the limits that were fitted to this series.</summary>
    public SweepSettings FittedSettings => Settings with { MaxSegments = Plan.MaxSegments, AutoMaxSegments = false };

    public SeriesFacts Facts =>
        new()
        {
            Length = Series.Values.Count,
            Rate = Series.Rate,
            TimeUnit = Series.TimeUnit,
            MissingValues = Series.Values.Count(double.IsNaN),
            TrustedFrequency = Series.TrustedFrequency,
        };

    /// <summary>Checks a series, cleans it and searches it for changes. That takes seconds if it is long.</summary>
    /// <exception cref="InvalidInputException">The series or the settings cannot be used.</exception>
    public static Problem Prepare(TimeSeries series, SweepSettings settings, PreparingProgress progress = default)
    {
        if (ChangePlan.IsPapers(SettingsRules.Resolve(settings)))
        {
            var clean = CleanSeries.Of(series, settings, progress);
            return clean.With(
                new ChangePlan(
                    new ChangeInference(ChangeMethod.Gaussian, NoiseChanges.Chosen),
                    clean.Settings.SegmentLimit
                )
            );
        }

        var channel = Channel.Of(series, settings, progress);
        // The chains cannot move a cut between cycles that have been taken out.
        return
            ChangePlan.IsLeftToChains(
                channel.Clean.Settings,
                channel.Noise.Inference.Method,
                channel.Clean.Series.Values.Count
            )
            && channel.Clean.With(ChangePlan.ForChains(channel.Noise, channel.Clean.Settings))
                is { Preparation.Cycles: [] } plain
            ? plain
            : new Recording([channel], progress.Cancellation).ProblemOf(0);
    }

    /// <summary>The problem again, from what was submitted and what was stored. Only the transforms are repeated.</summary>
    public static Problem Restore(TimeSeries given, SweepSettings settings, Preparation preparation)
    {
        var series = Transforms.Apply(given, settings.Transforms);
        settings = SettingsRules.ForLength(settings, series.Values.Count);
        return new Problem(series, settings, preparation);
    }

    /// <summary>The gaps that the likelihood integrates out: all, or none if it takes the filled values as observed.</summary>
    public static Gaps Integrated(Gaps gaps, SweepSettings settings) =>
        settings.Likelihood == Likelihood.Exact && gaps.CountInShort <= MostIntegrated ? gaps : Gaps.None;

    /// <summary>For the result of a run that has been extended to this length, or of a study under one of its likelihoods.</summary>
    public Problem With(int iterations, Likelihood likelihood) =>
        this with
        {
            Settings = Settings with { Iterations = iterations, Likelihood = likelihood },
        };

    /// <summary>The cycles that were taken out of one spectrum's samples.</summary>
    public IEnumerable<FittedCycle> CyclesOf(int spectrum) =>
        Preparation.Cycles.Where(cycle => cycle.Spectrum == spectrum && cycle.IsLikely);

    /// <summary>Null unless that spectrum's noise more likely drifts than not.</summary>
    public FittedDrift? DriftOf(int spectrum) =>
        Array.Find(Preparation.Drifts, drift => drift.Spectrum == spectrum && drift.IsLikely);

    /// <summary>A draw of the lines of one segment, to go with a draw of its noise. They come in the order of their cycles.</summary>
    public Sinusoid[] LinesOf(Draw draw, int segment)
    {
        if (HasDrawnLines || Preparation.Cycles.Length == 0)
        {
            return HasDrawnLines ? Upgrades.DrawnLines.Read(draw.Segment(segment)) : [];
        }

        var random = new RandomStream(
            BitConverter.SingleToInt32Bits((float)draw.LogPosterior),
            draw.Iteration,
            segment
        );
        var length = Partitions.Segment(draw.Cuts, segment).Length;
        return [.. CyclesOf(segment).SelectMany(cycle => cycle.Draw(random)).Select(line => line.Folded(length))];
    }

    /// <summary>The samples of a range with their cycles put back.</summary>
    public double[] WithCycles(Extent range)
    {
        var samples = Samples[range.Start..range.End];
        foreach (
            var (j, whole) in Partitions
                .Segments(Plan.Likeliest)
                .Index()
                .Where(one => one.Item.Start <= range.Start && range.End <= one.Item.End)
        )
        {
            foreach (var cycle in CyclesOf(j))
            {
                Blas.AddMultiple(cycle.Wave(whole.Length).AsSpan(range.Start - whole.Start, range.Length), 1, samples);
            }
        }

        return samples;
    }

    /// <summary>What the noise and the cycles are multiplied by at a sample, if they grow with the level.</summary>
    public double GainAt(int sample)
    {
        if (Mean is not { Growth: > 0 } mean)
        {
            return 1;
        }

        var next = Array.BinarySearch(mean.Knots, sample);
        return next >= 0
            ? mean.Gains[next]
            : double.Lerp(
                mean.Gains[~next - 1],
                mean.Gains[~next],
                (double)(sample - mean.Knots[~next - 1]) / (mean.Knots[~next] - mean.Knots[~next - 1])
            );
    }

    /// <summary>The log of a variance of the standardised series, in the user's units at a sample.</summary>
    public double LogPowerAt(int sample, double logPower) =>
        logPower + Prepared.LogVariance + (2 * Math.Log(GainAt(sample)));

    /// <summary>What turns a log PSD of the standardised series into the user's units, at a frequency in cycles a sample.</summary>
    public double LogPsdOffset(double frequency) =>
        Prepared.LogVariance
        - Math.Log(Series.Rate)
        + (Settings.OneSided && frequency is > 0 and < 0.5 ? Math.Log(2) : 0);
}
