namespace SdeCluster.Inference.Messages;

/// <summary>
/// A setting as a message names it: <c>$"Raise {Setting.MaxSegments}."</c>. The message then holds only the identifier,
/// and whoever shows it puts that in its own <see cref="Words"/>.
/// </summary>
/// <param name="Id">Stored in results, so it never changes.</param>
internal sealed record Setting(string Id)
{
    // The models and their chains.
    public static Setting Preset { get; } = new("preset");
    public static Setting Transform { get; } = new("transform");
    public static Setting Kernels { get; } = new("kernels");
    public static Setting Bases { get; } = new("bases");
    public static Setting Lines { get; } = new("lines");
    public static Setting Changes { get; } = new("changes");
    public static Setting Likelihood { get; } = new("likelihood");
    public static Setting Taper { get; } = new("taper");
    public static Setting Chains { get; } = new("chains");
    public static Setting Iterations { get; } = new("iterations");
    public static Setting MaxIterations { get; } = new("max-iterations");
    public static Setting BurnIn { get; } = new("burn-in");
    public static Setting KeepDraws { get; } = new("keep-draws");
    public static Setting MaxSegments { get; } = new("max-segments");
    public static Setting MinSegment { get; } = new("min-segment");
    public static Setting Joint { get; } = new("joint");
    public static Setting TimeLimit { get; } = new("time-limit");
    public static Setting Priority { get; } = new("priority");

    // What a result gives.
    public static Setting Period { get; } = new("period");
    public static Setting Band { get; } = new("band");
    public static Setting TimeSteps { get; } = new("time-steps");
    public static Setting Mean { get; } = new("mean");
    public static Setting Drift { get; } = new("drift");
    public static Setting Regressor { get; } = new("regressor");
    public static Setting PeakMethod { get; } = new("peak-method");
    public static Setting PeakWindow { get; } = new("peak-window");
    public static Setting PeakSmoothing { get; } = new("peak-smoothing");
    public static Setting PeakDelta { get; } = new("peak-delta");
    public static Setting PeakRatio { get; } = new("peak-ratio");
    public static Setting PeakLogGradient { get; } = new("peak-log-gradient");

    // Reading a file.
    public static Setting Column { get; } = new("column");
    public static Setting Sheet { get; } = new("sheet");
    public static Setting Group { get; } = new("group");
    public static Setting HeaderLine { get; } = new("header-line");
    public static Setting MissingValue { get; } = new("missing-value");
    public static Setting Decimal { get; } = new("decimal");
    public static Setting Rate { get; } = new("rate");
    public static Setting Time { get; } = new("time");
    public static Setting TimeFormat { get; } = new("time-format");
    public static Setting TimeUnit { get; } = new("time-unit");
    public static Setting TimeZone { get; } = new("time-zone");
    public static Setting DateOrder { get; } = new("date-order");
    public static Setting IgnoreTimes { get; } = new("ignore-times");
    public static Setting Resample { get; } = new("resample");
    public static Setting From { get; } = new("from");
    public static Setting To { get; } = new("to");
    public static Setting Decimate { get; } = new("decimate");

    // Where a run goes.
    public static Setting Out { get; } = new("out");
    public static Setting Overwrite { get; } = new("overwrite");
    public static Setting Server { get; } = new("server");

    /// <summary>Going on with a run. Its value, if it has one, is the new length of the chains.</summary>
    public static Setting Resume { get; } = new("resume");

    public static implicit operator string(Setting setting) => setting.ToString();

    /// <summary>A clause that is left out where any setting in it is not on offer, as those for files are not in the library.</summary>
    public static string IfOffered(string clause) => Message.Clause(clause);

    /// <summary>The setting with a value, which is spelt as on the command line but not quoted.</summary>
    public string Is(object value) => Message.Mention(Id, $"{value}");

    public override string ToString() => Message.Mention(Id, value: null);
}
