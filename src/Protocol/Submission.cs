using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Protocol;

/// <summary>A sweep as a client asks for it: everything needed to run it, the series included.</summary>
public sealed partial record Submission
{
    public const int FirstFormat = 1;
    public const int CurrentFormat = 2;
    public const int MostChains = 1_000_000;
    public const int MostSeries = 10_000;
    public const int LongestName = 200;

    private const int NameLettersInId = 24;
    private const int FingerprintDigitsInId = 10;

    /// <summary>Every format so far means the same where it is read, so checking raises it to the current one.</summary>
    public int FormatVersion { get; init; } = CurrentFormat;

    /// <summary>Chosen by the client, so that sending a submission again does not run it again.</summary>
    public required string Id { get; init; }

    public string Name { get; init; } = "";

    public SweepSettings Settings { get; init; } = new();

    public required IReadOnlyList<TimeSeries> Series { get; init; }

    /// <summary>The series are channels of one recording, and share their candidate change points.</summary>
    public bool Joint { get; init; }

    /// <summary>If the series are a study's replicates, the processes that made them.</summary>
    [JsonInclude]
    internal StudyDesign? Study { get; init; }

    /// <summary>Checks everything that could stop the sweep later, and makes the defaults explicit.</summary>
    public Submission Checked()
    {
        var resolved = Resolved();
        foreach (var series in Series)
        {
            try
            {
                SeriesRules.Check(series, resolved.Settings);
            }
            catch (InvalidInputException error) when (Series.Count > 1)
            {
                throw new InvalidInputException($"{series.Name}: {Message.Of(error)}", error);
            }
        }

        return resolved;
    }

    /// <summary>The same without reading any series, for a client that has checked each one.</summary>
    public Submission Resolved()
    {
        SettingsRules.Require(
            FormatVersion is >= FirstFormat and <= CurrentFormat,
            $"The sweep is in format {FormatVersion}, and this version of sde reads up to format {CurrentFormat}. Update sde."
        );
        SettingsRules.Require(IsId(Id), "A sweep's id must be 1 to 64 letters, digits or hyphens.");
        SettingsRules.Require(
            Series.Count is > 0 and <= MostSeries && Series.All(series => series is not null),
            $"A sweep needs from 1 to {MostSeries} series."
        );
        var settings = SettingsRules.Resolve(Settings);
        var chains = (long)Series.Count * StudyDesign.ModelsOf(settings, Study).Length * settings.Chains;
        SettingsRules.Require(
            chains <= MostChains,
            $"The sweep has {chains} chains, and the limit is {MostChains}. Use fewer {Setting.Bases} or {Setting.Chains}, or split it."
        );
        if (Study is not null)
        {
            CheckStudy(Study.Checked(MostSeries), settings);
        }

        if (Joint)
        {
            SettingsRules.Require(Study is null, "A study's series are independent, so they cannot be joint.");
            Recording.Check(Series, settings);
        }

        return this with
        {
            FormatVersion = CurrentFormat,
            Settings = settings,
            Name = Shorten(Name),
        };
    }

    /// <summary>Equal for checked submissions that ask for the same work under the same name, in every version.</summary>
    public string Fingerprint()
    {
        // The format is no part of the work.
        var work = this with { Id = "", FormatVersion = FirstFormat };
        var canonical = JsonSerializer.SerializeToUtf8Bytes(work, Json.Canonical);
        return Convert.ToHexStringLower(SHA256.HashData(canonical));
    }

    /// <summary>With an id made from its name and content, so that repeating a command finds the sweep it started.</summary>
    public Submission WithContentId()
    {
        var letters = Name.Take(NameLettersInId)
            .Select(c => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : '-');
        var stem = string.Concat(letters).Trim('-');
        var digits = Fingerprint()[..FingerprintDigitsInId];
        return this with { Id = stem == "" ? digits : $"{stem}-{digits}" };
    }

    public static bool IsId(string text) => IdPattern().IsMatch(text);

    public static string Shorten(string name) =>
        name.Length <= LongestName ? name : string.Concat(name.EnumerateRunes().Take(LongestName / 2)) + "…";

    private void CheckStudy(StudyDesign study, SweepSettings settings)
    {
        bool FitsItsProcess(int s) =>
            Series[s].Values.Count == study.CaseOf(s).Process.Length
            && Series[s].Rate == 1
            && !Series[s].Values.Any(double.IsNaN);

        var hasEveryReplicate = Series.Count == study.Processes.Count * study.Replicates;
        var seriesFit = hasEveryReplicate && Enumerable.Range(0, Series.Count).All(FitsItsProcess);
        SettingsRules.Require(
            seriesFit && settings is { Transforms: [], OneSided: false },
            "A study needs one complete, untransformed, two-sided series at rate 1 for each process and replicate, in that order."
        );
    }

    [GeneratedRegex(@"\A[A-Za-z0-9-]{1,64}\z")]
    private static partial Regex IdPattern();
}
