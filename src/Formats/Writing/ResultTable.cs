using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Writing;

/// <summary>A part of a result as a tidy table. Scripts may count the columns, so new ones go last.</summary>
internal sealed record ResultTable(string Header, IEnumerable<object?[]> Rows)
{
    public static ResultTable Spectra(SweepResult result) =>
        OfSegments(
            result,
            "start,end,frequency,period,log_psd_mean,log_psd_median,log_psd_sd,lower,upper,background_log_psd",
            segment =>
                segment.Frequency.Select(
                    (frequency, j) =>
                        new object?[]
                        {
                            segment.Start,
                            segment.End,
                            frequency,
                            j > 0 ? 1 / frequency : null,
                            segment.LogPsdMean[j],
                            segment.LogPsdMedian[j],
                            segment.LogPsdSd[j],
                            segment.Lower[j],
                            segment.Upper[j],
                            segment.BackgroundLogPsd?[j],
                        }
                )
        );

    public static ResultTable ChangePoints(SweepResult result) =>
        OfFits(
            result,
            "change_point,index,lower,upper,time,lower_time,upper_time,probability,ess_bulk,level_changed,power_changed,shape_changed,disputed,slope_changed,step,step_lower,step_upper",
            fit =>
                fit.ChangePoints.Select(
                    (cut, j) =>
                        new object?[]
                        {
                            j + 1,
                            cut.Index,
                            cut.Lower,
                            cut.Upper,
                            cut.Time,
                            cut.LowerTime,
                            cut.UpperTime,
                            cut.Probability,
                            cut.EssBulk,
                            cut.Changed?.Contains(ChangeKind.Level),
                            cut.Changed?.Contains(ChangeKind.Power),
                            cut.Changed?.Contains(ChangeKind.Shape),
                            cut.Disputed,
                            cut.Changed?.Contains(ChangeKind.Slope),
                            cut.Step,
                            cut.StepLower,
                            cut.StepUpper,
                        }
                )
        );

    public static ResultTable Peaks(SweepResult result) =>
        OfSegments(
            result,
            "frequency,frequency_lower,frequency_upper,period,log_psd,log_psd_lower,log_psd_upper,probability,width,height,is_line",
            segment =>
                segment.Peaks.Select(peak =>
                    new object?[]
                    {
                        peak.Frequency,
                        peak.FrequencyLower,
                        peak.FrequencyUpper,
                        peak.Period,
                        peak.LogPsd,
                        peak.LogPsdLower,
                        peak.LogPsdUpper,
                        peak.Probability,
                        peak.Width,
                        peak.Height,
                        peak.IsLine,
                    }
                )
        );

    public static ResultTable Lines(SweepResult result) =>
        OfSegments(
            result,
            "frequency,frequency_lower,frequency_upper,period,period_lower,period_upper,amplitude,amplitude_lower,amplitude_upper,probability,drift_probability,phase,phase_lower,phase_upper,phase_index,phase_time,cycle,harmonic",
            segment =>
                (segment.Lines ?? []).Select(line =>
                    new object?[]
                    {
                        line.Frequency,
                        line.FrequencyLower,
                        line.FrequencyUpper,
                        line.Period,
                        line.PeriodLower,
                        line.PeriodUpper,
                        line.Amplitude,
                        line.AmplitudeLower,
                        line.AmplitudeUpper,
                        line.Probability,
                        line.DriftProbability,
                        line.Phase,
                        line.PhaseLower,
                        line.PhaseUpper,
                        line.PhaseIndex,
                        line.PhaseTime,
                        line.Cycle,
                        line.Harmonic,
                    }
                )
        );

    public static ResultTable Cycles(SweepResult result) =>
        OfSegments(
            result,
            "cycle,period,period_lower,period_upper,frequency,frequency_lower,frequency_upper,amplitude,amplitude_lower,amplitude_upper,probability,harmonics,is_known,drift_probability",
            segment =>
                (segment.Cycles ?? []).Select(
                    (cycle, c) =>
                        new object?[]
                        {
                            c + 1,
                            cycle.Period,
                            cycle.PeriodLower,
                            cycle.PeriodUpper,
                            cycle.Frequency,
                            cycle.FrequencyLower,
                            cycle.FrequencyUpper,
                            cycle.Amplitude,
                            cycle.AmplitudeLower,
                            cycle.AmplitudeUpper,
                            cycle.Probability,
                            cycle.Harmonics,
                            cycle.IsKnown,
                            cycle.DriftProbability,
                        }
                )
        );

    public static ResultTable Segments(SweepResult result) =>
        OfSegments(
            result,
            "start,end,start_time,end_time,level,level_lower,level_upper,correlation_p,tails_p,uneven_power_p,slope,slope_lower,slope_upper,spectrum,uneven_band_p,drift_probability",
            segment => [Row(segment)]
        );

    public static ResultTable Outliers(SweepResult result) =>
        new(
            "index,time,value,expected,deviations",
            result.Outliers.Select(outlier =>
                new object?[] { outlier.Index, outlier.Time, outlier.Value, outlier.Expected, outlier.Deviations }
            )
        );

    public static ResultTable Events(SweepResult result) =>
        new(
            "start,end,start_time,end_time,size,probability",
            result.Events.Select(one =>
                new object?[] { one.Start, one.End, one.StartTime, one.EndTime, one.Size, one.Probability }
            )
        );

    public static ResultTable Regressors(SweepResult result) =>
        new(
            "regressor,coefficient,lower,upper",
            (result.Mean?.Regressors ?? []).Select(one =>
                new object?[] { one.Name, one.Coefficient, one.Lower, one.Upper }
            )
        );

    public static ResultTable Components(Components parts) =>
        new(
            "index,time,value,trend,regression,cycles,fitted,fitted_lower,fitted_upper,residual",
            parts.Value.Select(
                (value, t) =>
                    new object?[]
                    {
                        t + 1,
                        parts.Time?[t],
                        value,
                        parts.Trend[t],
                        parts.Regression[t],
                        parts.Cycles[t],
                        parts.Fitted[t],
                        parts.FittedLower[t],
                        parts.FittedUpper[t],
                        parts.Residual[t],
                    }
            )
        );

    public static ResultTable Bands(SweepResult result) =>
        OfSegments(result, "band,low,high,power,lower,upper,share,share_lower,share_upper", segment =>
            segment.Bands.Select(band =>
                new object?[]
                {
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
        );

    public static ResultTable GradualChanges(SweepResult result) =>
        OfSegments(
            result,
            "what,cycle,low,high,from,from_lower,from_upper,to,to_lower,to_upper,start,end,start_time,end_time,swings",
            segment =>
                segment.GradualChanges.Select(change =>
                    new object?[]
                    {
                        Names.Of(change.What),
                        change.Cycle,
                        change.Low,
                        change.High,
                        change.From,
                        change.FromLower,
                        change.FromUpper,
                        change.To,
                        change.ToLower,
                        change.ToUpper,
                        change.Start,
                        change.End,
                        change.StartTime,
                        change.EndTime,
                        change.Swings,
                    }
                )
        );

    public static ResultTable Evidence(SweepResult result) =>
        new(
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

    private static object?[] Row(SegmentSpectrum segment) =>
        [
            segment.Start,
            segment.End,
            segment.StartTime,
            segment.EndTime,
            segment.Level,
            segment.LevelLower,
            segment.LevelUpper,
            segment.Check?.CorrelationP,
            segment.Check?.TailsP,
            segment.Check?.UnevenPowerP,
            segment.Slope,
            segment.SlopeLower,
            segment.SlopeUpper,
            segment.Spectrum,
            segment.Check?.UnevenBandP,
            segment.DriftProbability,
        ];

    private static ResultTable OfSegments(
        SweepResult result,
        string header,
        Func<SegmentSpectrum, IEnumerable<object?[]>> rows
    ) =>
        OfFits(result, $"segment,{header}", fit =>
            fit.Segments.SelectMany((segment, s) => Prefixed(s + 1, rows(segment)))
        );

    private static ResultTable OfFits(SweepResult result, string header, Func<Fit, IEnumerable<object?[]>> rows)
    {
        (string Name, Fit? Fit)[] fits =
        [
            ("optimal", result.Optimal),
            ("penalised", result.Penalised),
            ("averaged", result.Averaged),
        ];
        return new ResultTable(
            $"fit,{header}",
            fits.SelectMany(entry => entry.Fit is null ? [] : Prefixed(entry.Name, rows(entry.Fit)))
        );
    }

    private static IEnumerable<object?[]> Prefixed(object first, IEnumerable<object?[]> rows) =>
        rows.Select(object?[] (row) => [first, .. row]);
}
