using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;

namespace SdeCluster.Inference.Upgrades;

/// <summary>A field of a submission, and the value at which it asks for what the first release did.</summary>
/// <param name="Owner">The name of the type that has it.</param>
/// <param name="Name">The name of its property.</param>
/// <param name="Value">What its absence from stored JSON means. Unused for a field that cannot be absent.</param>
/// <param name="IsAdded">It came after its type was released, so a fingerprint leaves it out while it has that value.</param>
internal sealed record ReleasedField(string Owner, string Name, object? Value, bool IsAdded);

/// <summary>
/// What the first release did, field by field. Defaults may change; this never does, since stored sweeps and their
/// fingerprints rest on it. A new property gets one line, after the others of its type:
/// <c>Added&lt;SweepSettings&gt;(nameof(SweepSettings.Lines), LineChoice.None)</c>.
/// </summary>
internal static class FirstRelease
{
    // Its project depends on this one, so it can only be named.
    private const string Submission = "Submission";

    /// <summary>In the order in which fingerprints take them.</summary>
    public static IReadOnlyList<ReleasedField> Fields { get; } =
    [
        Optional<SweepSettings>(nameof(SweepSettings.Transforms), Array.Empty<Transform>()),
        Optional<SweepSettings>(nameof(SweepSettings.Kernels), new[] { Kernel.Spline }),
        Optional<SweepSettings>(nameof(SweepSettings.Bases), Enumerable.Range(10, 61).ToArray()),
        Optional<SweepSettings>(nameof(SweepSettings.Chains), 4),
        Optional<SweepSettings>(nameof(SweepSettings.Iterations), 3000),
        Optional<SweepSettings>(nameof(SweepSettings.BurnIn), null),
        Optional<SweepSettings>(nameof(SweepSettings.KeptDraws), 3000),
        Optional<SweepSettings>(nameof(SweepSettings.MaxSegments), 10),
        Optional<SweepSettings>(nameof(SweepSettings.MinSegment), 40),
        Optional<SweepSettings>(nameof(SweepSettings.Likelihood), Likelihood.Auto),
        Optional<SweepSettings>(nameof(SweepSettings.Taper), 0.05),
        Optional<SweepSettings>(nameof(SweepSettings.Peaks), new Nested(typeof(PeakRule))),
        Optional<SweepSettings>(nameof(SweepSettings.Bands), Array.Empty<FrequencyBand>()),
        Optional<SweepSettings>(nameof(SweepSettings.Seed), 1L),
        Optional<SweepSettings>(nameof(SweepSettings.OneSided), false),
        Added<SweepSettings>(nameof(SweepSettings.Lines), LineChoice.None),
        Added<SweepSettings>(nameof(SweepSettings.PeakMethod), PeakMethod.Paper),
        Added<SweepSettings>(nameof(SweepSettings.Changes), ChangeMethod.Gaussian),
        Added<SweepSettings>(nameof(SweepSettings.AutoMaxSegments), false),
        Added<SweepSettings>(nameof(SweepSettings.AutoMinSegment), false),
        Added<SweepSettings>(nameof(SweepSettings.MaxIterations), 0),
        Added<SweepSettings>(nameof(SweepSettings.TimeSteps), 100),
        Added<SweepSettings>(nameof(SweepSettings.Preset), Preset.Default),
        Added<SweepSettings>(nameof(SweepSettings.Mean), MeanChoice.Constant),
        Added<SweepSettings>(nameof(SweepSettings.Periods), Array.Empty<double>()),
        Added<SweepSettings>(nameof(SweepSettings.Drift), DriftChoice.None),
        Optional<PeakRule>(nameof(PeakRule.Window), 1),
        Optional<PeakRule>(nameof(PeakRule.Smoothing), 0),
        Optional<PeakRule>(nameof(PeakRule.Delta), 2.0),
        Optional<PeakRule>(nameof(PeakRule.Ratio), 0.0),
        Optional<PeakRule>(nameof(PeakRule.RatioTo), PeakReference.Maximum),
        Optional<PeakRule>(nameof(PeakRule.LogGradient), 0.0),
        Required<FrequencyBand>(nameof(FrequencyBand.Name)),
        Required<FrequencyBand>(nameof(FrequencyBand.Low)),
        Required<FrequencyBand>(nameof(FrequencyBand.High)),
        Required<TimeSeries>(nameof(TimeSeries.Values)),
        Optional<TimeSeries>(nameof(TimeSeries.Rate), 1.0),
        Optional<TimeSeries>(nameof(TimeSeries.Name), null),
        Optional<TimeSeries>(nameof(TimeSeries.TimeUnit), null),
        Optional<TimeSeries>(nameof(TimeSeries.Times), null),
        Added<TimeSeries>(nameof(TimeSeries.TrustedFrequency), null),
        Added<TimeSeries>(nameof(TimeSeries.Regressors), Array.Empty<Regressor>()),
        Required<Regressor>(nameof(Regressor.Name)),
        Required<Regressor>(nameof(Regressor.Values)),
        Required<StudyDesign>(nameof(StudyDesign.Processes)),
        Required<StudyDesign>(nameof(StudyDesign.Replicates)),
        Optional<StudyDesign>(nameof(StudyDesign.Baselines), Array.Empty<Baseline>()),
        Optional<StudyDesign>(nameof(StudyDesign.P), 1.0),
        Optional<StudyDesign>(nameof(StudyDesign.AlsoExact), false),
        Required<KnownProcess>(nameof(KnownProcess.Name)),
        Required<KnownProcess>(nameof(KnownProcess.Pieces)),
        Optional<KnownProcess>(nameof(KnownProcess.Continuing), false),
        Added<KnownProcess>(nameof(KnownProcess.Lines), Array.Empty<KnownLine>()),
        Required<KnownLine>(nameof(KnownLine.Frequency)),
        Required<KnownLine>(nameof(KnownLine.Amplitude)),
        Required<Piece>(nameof(Piece.Length)),
        Required<Piece>(nameof(Piece.Ar)),
        Optional<Piece>(nameof(Piece.NoiseSd), 1.0),
        Optional<Piece>(nameof(Piece.FinalAr), null),
        Added<Piece>(nameof(Piece.Ma), Array.Empty<double>()),
        Added<Piece>(nameof(Piece.Spectrum), null),
        Added<Piece>(nameof(Piece.MovingAr), Array.Empty<string>()),
        Added<Piece>(nameof(Piece.MovingMa), Array.Empty<string>()),
        Added<Piece>(nameof(Piece.Freedom), null),
        Required<StudyCase>(nameof(StudyCase.Process)),
        Required<StudyCase>(nameof(StudyCase.Replicate)),
        Required<StudyCase>(nameof(StudyCase.Baselines)),
        Required<StudyCase>(nameof(StudyCase.P)),
        Required<ChannelCuts>(nameof(ChannelCuts.Inference)),
        Required<ChannelCuts>(nameof(ChannelCuts.Cuts)),
        Required<ChangeInference>(nameof(ChangeInference.Method)),
        Required<ChangeInference>(nameof(ChangeInference.Reason)),
        Required<ChannelCut>(nameof(ChannelCut.Probability)),
        Required<ChannelCut>(nameof(ChannelCut.Position)),
        Required<ChannelCut>(nameof(ChannelCut.Index)),
        Required<BinnedPosition>(nameof(BinnedPosition.Edges)),
        Required<BinnedPosition>(nameof(BinnedPosition.Masses)),
        new ReleasedField(Submission, "FormatVersion", 1, IsAdded: false),
        new ReleasedField(Submission, "Id", null, IsAdded: false),
        new ReleasedField(Submission, "Name", "", IsAdded: false),
        new ReleasedField(Submission, "Settings", new Nested(typeof(SweepSettings)), IsAdded: false),
        new ReleasedField(Submission, "Series", null, IsAdded: false),
        new ReleasedField(Submission, "Study", null, IsAdded: false),
        new ReleasedField(Submission, "Joint", false, IsAdded: true),
    ];

    /// <summary>The preset of a study file in format 1, where naming any part of the model asked for the paper's.</summary>
    /// <param name="hasKey">Whether its [model] has a key.</param>
    public static Preset PresetOfStudy(Func<string, bool> hasKey) =>
        hasKey("kernels") || hasKey("bases") || hasKey("likelihood") || hasKey("taper") ? Preset.Paper : Preset.Default;

    /// <summary>A field that came after its type was released, with the value that does what was done without it.</summary>
    public static ReleasedField Added<TOwner>(string name, object? value) =>
        new(typeof(TOwner).Name, name, value, IsAdded: true);

    private static ReleasedField Optional<TOwner>(string name, object? value) =>
        new(typeof(TOwner).Name, name, value, IsAdded: false);

    private static ReleasedField Required<TOwner>(string name) => Optional<TOwner>(name, null);

    /// <summary>As a value: an object of this type with each of its fields at its own value in the table.</summary>
    public sealed record Nested(Type Type);
}
