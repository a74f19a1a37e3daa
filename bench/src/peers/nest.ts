import 'reflect-metadata';
import { createSecretKey } from 'node:crypto';
import {
  Controller,
  Get,
  Injectable,
  Module,
  Param,
  Query,
  UnauthorizedException,
  ValidationPipe,
} from '@nestjs/common';
import type { CallHandler, CanActivate, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { APP_GUARD, NestFactory } from '@nestjs/core';
import { JwtModule, JwtService } from '@nestjs/jwt';
import { Type } from 'class-transformer';
import { IsInt, Max, MaxLength, Min } from 'class-validator';
import type { Request, Response } from 'express';
import { rateLimit } from 'express-rate-limit';
import helmet from 'helmet';
import { Logger, LoggerModule } from 'nestjs-pino';
import { map, type Observable } from 'rxjs';
import * as duties from './duties.js';
import { loggingOptions, measure } from './usual-middleware.js';

class QuoteParams {
  @MaxLength(20) sku!: string;
}

class QuoteQuery {
  @Type(() => Number) @IsInt() @Min(1) @Max(100) quantity = 1;
}

@Controller()
class QuoteController {
  @Get(duties.ROUTE)
  quote(@Param() { sku }: QuoteParams, @Query() { quantity }: QuoteQuery): object {
    return duties.quote(sku, quantity);
  }
}

@Injectable()
class AuthGuard implements CanActivate {
  constructor(private readonly jwt: JwtService) {}

  canActivate(context: ExecutionContext): boolean {
    const http = context.switchToHttp();
    try {
      const token = http.getRequest<Request>().headers.authorization?.slice('Bearer '.length) ?? '';
      http.getResponse<Response>().locals.caller = this.jwt.verify(token).sub;
      return true;
    } catch {
      throw new UnauthorizedException();
    }
  }
}

class EnvelopeInterceptor implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler): Observable<object> {
    const { id } = context.switchToHttp().getRequest<Request>();
    return next.handle().pipe(map((data) => duties.envelope(data, id)));
  }
}

const key = createSecretKey(Buffer.from(duties.JWT_SECRET));

@Module({
  imports: [
    LoggerModule.forRoot({ pinoHttp: loggingOptions }),
    JwtModule.register({
      secretOrKeyProvider: () => key,
      verifyOptions: { algorithms: ['HS256'] },
    }),
  ],
  controllers: [QuoteController],
  providers: [{ provide: APP_GUARD, useClass: AuthGuard }],
})
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- how NestJS declares a module
class AppModule {}

const app = await NestFactory.create(AppModule, { bufferLogs: true });
app.useLogger(app.get(Logger));
// @nestjs/throttler keeps a timer for each request in the window, which would only flatter the others.
app.use(
  measure,
  helmet(),
  rateLimit({ limit: duties.RATE_LIMIT, windowMs: 60_000, standardHeaders: 'draft-8' }),
);
app.useGlobalPipes(
  new ValidationPipe({ transform: true, whitelist: true, forbidNonWhitelisted: true }),
);
app.useGlobalInterceptors(new EnvelopeInterceptor());
await app.listen(duties.PORT, duties.HOST);
