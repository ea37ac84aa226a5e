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
            var doubt = format == "Excel" ? "or locked" : "or of a kind that is not read";
            var reason = cause.Message.ReplaceLineEndings(" ").TrimEnd('.');
            throw cause switch
            {
                InvalidInputException refusal => refusal,
                OutOfMemoryException => TooLarge(error),
                _ => new InvalidInputException(
                    $"this {format} file is damaged {doubt} ({reason}). Copy it again, or save the series by itself.",
                    error
                ),
            };
        }
    }

    public static InvalidInputException TooLarge(Exception error) =>
        new(
            "the file needs more memory than there is, or is damaged. Save a shorter stretch or fewer columns of it.",
            error
        );
}
