using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Writing;

/// <summary>Writes result.json, and its parts as tidy tables.</summary>
internal static class ResultFiles
{
    public const string Result = "result.json";

    private const string Spectra = "spectra.csv";
    private const string ChangePoints = "change-points.csv";
    private const string Peaks = "peaks.csv";
    private const string Bands = "bands.csv";
    private const string TimeVarying = "time-varying.csv";
    private const string Evidence = "evidence.csv";

    public static IReadOnlyList<string> All { get; } =
    [Result, Spectra, ChangePoints, Peaks, Bands, TimeVarying, Evidence, Reports.Page.FileName];

    /// <summary>result.json is written last, so that the rest is complete when it appears.</summary>
    public static void Write(string folder, SweepResult result, ReadOnlyMemory<byte> json)
    {
        Directory.CreateDirectory(folder);
        CsvFile.Write(
            Path.Combine(folder, Spectra),
            "fit,segment,start,end,frequency,period,log_psd_mean,log_psd_median,log_psd_sd,lower,upper",
            Fits(result)
                .SelectMany(fit =>
                    fit.Fit.Segments.SelectMany(
                        (segment, s) =>
                            segment.Frequency.Select(
                                (frequency, j) =>
                                    new object?[]
                                    {
                                        fit.Name,
                                        s + 1,
                                        segment.Start,
                                        segment.End,
                                        frequency,
                                        j > 0 ? 1 / frequency : null,
                                        segment.LogPsdMean[j],
                                        segment.LogPsdMedian[j],
                                        segment.LogPsdSd[j],
                                        segment.Lower[j],
                                        segment.Upper[j],
                                    }
                            )
                    )
                )
        );
        CsvFile.Write(
            Path.Combine(folder, ChangePoints),
            "fit,change_point,index,lower,upper,time,lower_time,upper_time,probability,ess_bulk",
            Fits(result)
                .SelectMany(fit =>
                    fit.Fit.ChangePoints.Select(
                        (cut, j) =>
                            new object?[]
                            {
                                fit.Name,
                                j + 1,
                                cut.Index,
                                cut.Lower,
                                cut.Upper,
                                cut.Time,
                                cut.LowerTime,
                                cut.UpperTime,
                                cut.Probability,
                                cut.EssBulk,
                            }
                    )
                )
        );
        CsvFile.Write(
            Path.Combine(folder, Peaks),
            "fit,segment,frequency,frequency_lower,frequency_upper,period,log_psd,log_psd_lower,log_psd_upper,probability",
            Fits(result)
                .SelectMany(fit =>
                    fit.Fit.Segments.SelectMany(
                        (segment, s) =>
                            segment.Peaks.Select(peak =>
                                new object?[]
                                {
                                    fit.Name,
                                    s + 1,
                                    peak.Frequency,
                                    peak.FrequencyLower,
                                    peak.FrequencyUpper,
                                    peak.Period,
                                    peak.LogPsd,
                                    peak.LogPsdLower,
                                    peak.LogPsdUpper,
                                    peak.Probability,
                                }
                            )
                    )
                )
        );
        CsvFile.Write(
            Path.Combine(folder, Bands),
            "fit,segment,band,low,high,power,lower,upper,share,share_lower,share_upper",
            Fits(result)
                .SelectMany(fit =>
                    fit.Fit.Segments.SelectMany(
                        (segment, s) =>
                            segment.Bands.Select(band =>
                                new object?[]
                                {
                                    fit.Name,
                                    s + 1,
                                    band.Name,
                                    band.Low,
                                    band.High,
                                    band.Power,
                                    band.Lower,
                                    band.Upper,
                                    band.Share,
                                    band.ShareLower,
                                    band.ShareUpper,
                                }
                            )
                    )
                )
        );
        var surface = result.Averaged.TimeVarying!;
        CsvFile.Write(
            Path.Combine(folder, TimeVarying),
            "index,time,frequency,log_psd_mean,lower,upper",
            surface.Index.SelectMany(
                (index, t) =>
                    surface.Frequency.Select(
                        (frequency, j) =>
                            new object?[]
                            {
                                index,
                                surface.Time?[t],
                                frequency,
                                surface.LogPsdMean[t][j],
                                surface.Lower[t][j],
                                surface.Upper[t][j],
                            }
                    )
            )
        );
        CsvFile.Write(
            Path.Combine(folder, Evidence),
            "kernel,bases,log_evidence,log_evidence_error,probability,mean_log_likelihood,rhat,ess_bulk,ess_tail,segments,optimal,penalised",
            result.Models.Select(model =>
                new object?[]
                {
                    Names.Of(model.Kernel),
                    model.Bases,
                    model.LogEvidence,
                    model.LogEvidenceError,
                    model.Probability,
                    model.MeanLogLikelihood,
                    model.Rhat,
                    model.EssBulk,
                    model.EssTail,
                    model.Segments,
                    model.IsOf(result.Optimal),
                    model.IsOf(result.Penalised),
                }
            )
        );
        AtomicFile.Write(Path.Combine(folder, Result), json);
    }

    private static IEnumerable<(string Name, Fit Fit)> Fits(SweepResult result) =>
        new[]
        {
            (Name: "optimal", Fit: result.Optimal),
            (Name: "penalised", Fit: result.Penalised),
            (Name: "averaged", Fit: result.Averaged),
        }.Where(entry => entry.Fit is not null)!;
}
