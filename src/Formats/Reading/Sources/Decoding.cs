using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Sources;

/// <summary>Runs a decoder, which may answer damaged bytes with an exception of any type.</summary>
internal static class Decoding
{
    public static T Run<T>(string format, Func<T> decode)
    {
        try
        {
            return decode();
        }
        catch (Exception error) when (error is not InvalidInputException)
        {
            var cause = error.GetBaseException();
            throw cause switch
            {
                InvalidInputException refusal => refusal,
                NotSupportedException or NotImplementedException => new InvalidInputException(
                    $"this {format} file is damaged, or uses something that is not read ({Reason(cause)}). Save the series by itself, with the usual settings.",
                    error
                ),
                OutOfMemoryException => new InvalidInputException(
                    $"this {format} file needs more memory than there is, or is damaged. Save a shorter stretch or fewer columns of it.",
                    error
                ),
                _ => new InvalidInputException(
                    $"this {format} file is damaged or locked ({Reason(cause)}). Save or copy it again.",
                    error
                ),
            };
        }
    }

    private static string Reason(Exception cause) => cause.Message.ReplaceLineEndings(" ").TrimEnd('.');
}
